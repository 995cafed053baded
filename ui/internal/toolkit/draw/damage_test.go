package draw

import (
	"image"
	"math/rand/v2"
	"testing"
)

func TestMergedAreasCoverEachChangedPixelOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var changed []image.Rectangle
		for range 1 + random.IntN(30) {
			corner := image.Pt(random.IntN(1500), random.IntN(800))
			changed = append(changed, image.Rectangle{corner, corner.Add(image.Pt(random.IntN(400), random.IntN(300)))})
		}
		areas := merged(changed)
		for i, area := range areas {
			for _, other := range areas[:i] {
				if area.Overlaps(other) {
					t.Fatalf("%v overlaps %v", area, other)
				}
			}
		}
		for _, change := range changed {
			covered := 0
			for _, area := range areas {
				covered += pixelsIn(area.Intersect(change))
			}
			if covered != pixelsIn(change) {
				t.Fatalf("%v is not covered by %v", change, areas)
			}
		}
	}
}

func TestCrossingLinesDoNotTakeInWhatLiesBetweenThem(t *testing.T) {
	across, down := image.Rect(0, 100, 1920, 110), image.Rect(300, 0, 310, 1080)
	if got, want := pixelsIn(merged([]image.Rectangle{across, down})...), pixelsIn(across, down)-100; got != want {
		t.Errorf("%d pixels are repainted for %d", got, want)
	}
}
