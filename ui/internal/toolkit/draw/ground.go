package draw

import (
	"image"
	"slices"
)

// A smaller box is not worth leaving out.
const leastPanel = 10_000 // pixels

// onPanel turns ops that are drawn on the desk's colour into the same picture on the panels' colour,
// which is the window's background. Software GL clears the window almost for nothing but shades
// every pixel of a box, and panels cover most of the screen.
func onPanel(ops []op, window image.Rectangle, palette *Palette) []op {
	desk, kept := []image.Rectangle{window}, make([]op, 0, len(ops))
	for _, o := range ops {
		area := o.area()
		if o.kind == clipOp && len(o.children) > 0 && o.children[0].kind == imageOp { // the map
			desk = subtract(desk, o.children[0].area().Intersect(area))
		}
		if o.kind == boxOp && o.radius == 0 && o.line == 0 && o.fill.A == 0xff && o.size.X*o.size.Y >= leastPanel {
			desk = subtract(desk, area)
			hides := func(under op) bool {
				return (under.kind != boxOp || under.fill != o.fill || under.line != 0) && under.area().Overlaps(area)
			}
			if o.fill == palette.Panel && !slices.ContainsFunc(kept, hides) {
				continue
			}
		}
		kept = append(kept, o)
	}
	ground := make([]op, len(desk))
	for i, area := range desk {
		ground[i].shape = shape{area.Min, look{size: area.Size(), fill: palette.Desk}}
	}
	return append(ground, kept...)
}

// area is only a point for a text, which stands on whatever holds that point.
func (o op) area() image.Rectangle {
	return image.Rectangle{o.at, o.at.Add(image.Pt(max(1, o.size.X), max(1, o.size.Y)))}
}

func subtract(areas []image.Rectangle, hole image.Rectangle) (rest []image.Rectangle) {
	for _, a := range areas {
		h := hole.Intersect(a)
		if h.Empty() {
			rest = append(rest, a)
			continue
		}
		for _, part := range []image.Rectangle{
			{a.Min, image.Pt(a.Max.X, h.Min.Y)}, {image.Pt(a.Min.X, h.Max.Y), a.Max},
			{image.Pt(a.Min.X, h.Min.Y), image.Pt(h.Min.X, h.Max.Y)}, {image.Pt(h.Max.X, h.Min.Y), image.Pt(a.Max.X, h.Max.Y)},
		} {
			if !part.Empty() {
				rest = append(rest, part)
			}
		}
	}
	return rest
}
