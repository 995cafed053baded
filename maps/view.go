package maps

import (
	"image"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/maptile"

	"hinomi/maps/internal/paint"
)

// The zoom levels of a View, as on web maps with tiles of 256 units.
const (
	MinZoom = 5
	MaxZoom = 19
)

// View is the part of the world that a picture shows.
type View struct {
	Center orb.Point
	Zoom   int
	Size   image.Point // in pixels
	Scale  float64     // pixels to the unit; 1 on an ordinary screen
}

func (v View) tileSize() int { return int(math.Round(256 * v.Scale)) }

func (v View) worldSize() float64 { return float64(v.tileSize()) * math.Exp2(float64(v.Zoom)) }

// world returns a point in pixels from the north-west corner of the world.
func (v View) world(at orb.Point) orb.Point {
	latitude := min(max(at[1], -85), 85) * math.Pi / 180
	return orb.Point{(at[0]/360 + 0.5) * v.worldSize(), (0.5 - math.Asinh(math.Tan(latitude))/(2*math.Pi)) * v.worldSize()}
}

// corner is a whole pixel, so that tiles are copied and never resampled.
func (v View) corner() image.Point {
	center := v.world(v.Center)
	return image.Pt(int(math.Round(center[0]))-v.Size.X/2, int(math.Round(center[1]))-v.Size.Y/2)
}

// Pixel returns where a point is in the picture.
func (v View) Pixel(at orb.Point) orb.Point {
	world := v.world(at)
	corner := v.corner()
	return orb.Point{world[0] - float64(corner.X), world[1] - float64(corner.Y)}
}

// PointAt is the reverse of Pixel.
func (v View) PointAt(pixel orb.Point) orb.Point {
	corner := v.corner()
	x := (pixel[0] + float64(corner.X)) / v.worldSize()
	y := (pixel[1] + float64(corner.Y)) / v.worldSize()
	return orb.Point{min(max((x-0.5)*360, -180), 180), min(max(math.Atan(math.Sinh((0.5-y)*2*math.Pi))*180/math.Pi, -85), 85)}
}

// Fit returns v centred on bound, at the closest zoom up to closest that shows all of it.
func (v View) Fit(bound orb.Bound, closest int) View {
	const across, down = 120, 76 // units left free, for the buttons and the credits
	for v.Center, v.Zoom = bound.Center(), closest; v.Zoom > MinZoom; v.Zoom-- {
		low := v.world(bound.Min)
		high := v.world(bound.Max)
		if high[0]-low[0] <= float64(v.Size.X)-across*v.Scale && low[1]-high[1] <= float64(v.Size.Y)-down*v.Scale {
			break
		}
	}
	return v
}

func (v View) metresPerPixel(at orb.Point) float64 {
	return 360 * metresPerDegree * squash(orb.Point{0, min(max(at[1], -85), 85)}) / v.worldSize()
}

// jobs lists the tiles that the view shows.
func (v View) jobs(dark bool) (jobs []paint.Job) {
	corner := v.corner()
	size := v.tileSize()
	last := 1<<v.Zoom - 1
	for y := max(0, corner.Y/size); y <= min(last, (corner.Y+v.Size.Y-1)/size); y++ {
		for x := max(0, corner.X/size); x <= min(last, (corner.X+v.Size.X-1)/size); x++ {
			jobs = append(jobs, paint.Job{Tile: maptile.New(uint32(x), uint32(y), maptile.Zoom(v.Zoom)), Size: size, Scale: v.Scale, Dark: dark})
		}
	}
	return jobs
}

func (v View) originOf(job paint.Job) image.Point {
	return image.Pt(int(job.Tile.X), int(job.Tile.Y)).Mul(job.Size).Sub(v.corner())
}
