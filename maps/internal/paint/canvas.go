// Package paint draws tiles, shapes and labels into images.
package paint

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"golang.org/x/image/vector"
)

// Canvas gathers shapes, in pixels, and paints them in one colour at a time. Shapes of one colour
// may overlap, and may reach any distance beyond the image.
type Canvas struct {
	Image *image.RGBA

	rings      []orb.Ring
	rasterizer vector.Rasterizer
	mask       []uint8
}

func (c *Canvas) reach(margin float64) orb.Bound {
	size := c.Image.Rect.Size()
	return orb.Bound{Max: orb.Point{float64(size.X), float64(size.Y)}}.Pad(margin)
}

// Ring adds an area, and takes ring over. One that runs the other way round cuts a hole.
func (c *Canvas) Ring(ring orb.Ring) {
	if reach, bound := c.reach(2), ring.Bound(); len(ring) < 3 || !reach.Intersects(bound) {
		return
	} else if !reach.Contains(bound.Min) || !reach.Contains(bound.Max) {
		ring = clip.Ring(reach, ring)
	}
	if len(ring) >= 3 {
		c.rings = append(c.rings, ring)
	}
}

// Circle returns a closed line that is round at this size.
func Circle(at orb.Point, radius float64) orb.LineString {
	corners := int(min(max(8, 4*math.Sqrt(radius)+6), 720))
	line := make(orb.LineString, corners+1)
	for i := range line {
		sin, cos := math.Sincos(-2 * math.Pi * float64(i%corners) / float64(corners))
		line[i] = orb.Point{at[0] + radius*cos, at[1] + radius*sin}
	}
	return line
}

// Disc adds a filled circle.
func (c *Canvas) Disc(at orb.Point, radius float64) { c.Ring(orb.Ring(Circle(at, radius))) }

// Line adds a line with round corners.
func (c *Canvas) Line(line orb.LineString, width float64) {
	half := width / 2
	for _, part := range clip.LineString(c.reach(width+2), line) {
		for i, to := range part {
			if width > 2.5 {
				c.Disc(to, half)
			}
			if i == 0 || part[i-1] == to {
				continue
			}
			from := part[i-1]
			scale := half / math.Hypot(to[0]-from[0], to[1]-from[1])
			x, y := (from[1]-to[1])*scale, (to[0]-from[0])*scale
			c.rings = append(
				c.rings,
				orb.Ring{{from[0] + x, from[1] + y}, {to[0] + x, to[1] + y}, {to[0] - x, to[1] - y}, {from[0] - x, from[1] - y}},
			)
		}
	}
}

// Dashes adds a line of dashes and gaps of one length. The pattern runs on from the line's start,
// so that it meets itself at the edges of tiles.
func (c *Canvas) Dashes(line orb.LineString, width, dash float64) {
	travelled, reach := 0.0, c.reach(width+2)
	for i := 1; i < len(line); i++ {
		from, to := line[i-1], line[i]
		length := math.Hypot(to[0]-from[0], to[1]-from[1])
		at := func(distance float64) orb.Point {
			share := min(max((distance-travelled)/length, 0), 1)
			return orb.Point{from[0] + (to[0]-from[0])*share, from[1] + (to[1]-from[1])*share}
		}
		for _, seen := range clip.LineString(reach, line[i-1:i+1]) {
			start := travelled + math.Hypot(seen[0][0]-from[0], seen[0][1]-from[1])
			end := travelled + math.Hypot(seen[len(seen)-1][0]-from[0], seen[len(seen)-1][1]-from[1])
			for d := math.Floor(start/(2*dash)) * 2 * dash; d < end && length > 0; d += 2 * dash {
				if d+dash > travelled {
					c.Line(orb.LineString{at(d), at(d + dash)}, width)
				}
			}
		}
		travelled += length
	}
}

// Paint paints what has been added since the last call.
func (c *Canvas) Paint(ink color.NRGBA) {
	if len(c.rings) == 0 {
		return
	}
	bound := c.rings[0].Bound()
	for _, ring := range c.rings {
		bound = bound.Union(ring.Bound())
	}
	area := image.Rect(int(math.Floor(bound.Min[0])), int(math.Floor(bound.Min[1])), int(bound.Max[0])+1, int(bound.Max[1])+1)
	c.rasterizer.Reset(area.Dx(), area.Dy())
	local := func(p orb.Point) (x, y float32) {
		return float32(p[0] - float64(area.Min.X)), float32(p[1] - float64(area.Min.Y))
	}
	for _, ring := range c.rings {
		c.rasterizer.MoveTo(local(ring[0]))
		for _, point := range ring[1:] {
			c.rasterizer.LineTo(local(point))
		}
		c.rasterizer.ClosePath()
	}
	c.rings = c.rings[:0]
	if pixels := area.Dx() * area.Dy(); cap(c.mask) < pixels {
		c.mask = make([]uint8, pixels)
	}
	mask := &image.Alpha{Pix: c.mask[:area.Dx()*area.Dy()], Stride: area.Dx(), Rect: image.Rectangle{Max: area.Size()}}
	c.rasterizer.DrawOp = draw.Src
	c.rasterizer.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	draw.DrawMask(c.Image, area, image.NewUniform(ink), image.Point{}, mask, image.Point{}, draw.Over)
}

// Fill paints the whole image.
func (c *Canvas) Fill(ink color.NRGBA) {
	draw.Draw(c.Image, c.Image.Rect, image.NewUniform(ink), image.Point{}, draw.Src)
}
