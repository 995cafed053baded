package maps

import (
	"context"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
)

// Jurisdiction says whose a point is.
type Jurisdiction struct {
	Known  bool   // our own area has boundaries; without that, the rest says nothing of us
	Ours   bool   // the point itself is in our area
	Border bool   // its accuracy circle crosses the border of our area
	Center string // that covers the point, if any is listed
	Across string // that is just over the border from a point of ours, if any is listed
}

const (
	metresPerDegree = 111_320
	widestCircle    = 20_000
)

func (e *edition) jurisdiction(ctx context.Context, at orb.Point, accuracy float64, within *gazetteer.Area) (j Jurisdiction, err error) {
	center := -1
	if within != nil {
		center = e.centers.of(within.Feature)
	}
	j = Jurisdiction{Ours: center == 0, Center: e.centers.id(center)}
	j.Known = j.Ours || len(e.centers.entries) > 0 && e.knowsOurs()
	if !j.Known || accuracy <= 0 {
		return j, nil
	}
	accuracy = min(accuracy, widestCircle)
	circle := geo.NewBoundAroundPoint(at, accuracy+10)
	areas, err := e.gazetteer.Areas(ctx, formats.Boundary, circle)
	nearest := accuracy
	for _, line := range e.borders(areas, circle).ours {
		foot, metres := closestPoint(at, line)
		if metres >= nearest {
			continue
		}
		// Two wards of ours may not share their corners exactly, so look at what lies on each side.
		for _, side := range sidesOf(line, foot) {
			other := -1
			if area := firstContaining(areas, side); area != nil {
				other = e.centers.of(area.Feature)
			}
			if other != 0 {
				j.Border, nearest = true, metres
				if j.Ours {
					j.Across = e.centers.id(other)
				}
			}
		}
	}
	return j, err
}

type edge [2]orb.Point

// borders are the edges of municipalities.
type borders struct {
	ours   []edge // of our area, without those that two of our own municipalities share
	others []edge
}

func (e *edition) borders(areas []*gazetteer.Area, within orb.Bound) (b borders) {
	var ours []edge
	uses := map[edge]int{}
	for _, area := range areas {
		isOurs := e.centers.of(area.Feature) == 0
		for _, ring := range area.Polygon {
			for i := 1; i < len(ring); i++ {
				line := edge{ring[i-1], ring[i]}
				if line[0][0] > line[1][0] || line[0][0] == line[1][0] && line[0][1] > line[1][1] {
					line[0], line[1] = line[1], line[0]
				}
				switch {
				case line[0] == line[1], line[1][0] < within.Min[0], line[0][0] > within.Max[0],
					max(line[0][1], line[1][1]) < within.Min[1], min(line[0][1], line[1][1]) > within.Max[1]:
				case isOurs:
					ours = append(ours, line)
					uses[line]++
				default:
					b.others = append(b.others, line)
				}
			}
		}
	}
	for _, line := range ours {
		if uses[line] == 1 {
			b.ours = append(b.ours, line)
		} else {
			b.others = append(b.others, line)
		}
	}
	return b
}

func squash(at orb.Point) float64 { return math.Cos(at[1] * math.Pi / 180) }

func closestPoint(to orb.Point, line edge) (foot orb.Point, metres float64) {
	k := squash(to)
	dx, dy := (line[1][0]-line[0][0])*k, line[1][1]-line[0][1]
	share := min(max(((to[0]-line[0][0])*k*dx+(to[1]-line[0][1])*dy)/(dx*dx+dy*dy), 0), 1)
	foot = orb.Point{line[0][0] + share*dx/k, line[0][1] + share*dy}
	return foot, math.Hypot((foot[0]-to[0])*k, foot[1]-to[1]) * metresPerDegree
}

// sidesOf returns the points half a metre to either side of an edge, near foot but off its ends.
func sidesOf(line edge, foot orb.Point) [2]orb.Point {
	k := squash(foot)
	dx, dy := (line[1][0]-line[0][0])*k, line[1][1]-line[0][1]
	step := 0.5 / metresPerDegree / math.Hypot(dx, dy)
	inward := min(1, 4*step)
	foot = orb.Point{foot[0] + ((line[0][0]+line[1][0])/2-foot[0])*inward, foot[1] + ((line[0][1]+line[1][1])/2-foot[1])*inward}
	return [2]orb.Point{{foot[0] - dy*step/k, foot[1] + dx*step}, {foot[0] + dy*step/k, foot[1] - dx*step}}
}
