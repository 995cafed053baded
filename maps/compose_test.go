package maps

import (
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"hinomi/maps/internal/paint"
)

func TestLabelsNeverCollide(t *testing.T) {
	random, size := rand.New(rand.NewPCG(1, 2)), image.Pt(600, 400)
	s := sheet{Picture: &Picture{Request: Request{View: View{Size: size, Scale: 1}}, Image: image.NewRGBA(image.Rectangle{Max: size})}}
	s.canvas.Image = s.Image
	var labels []paint.Label
	for i := range 500 {
		at := orb.Point{random.Float64() * 600, random.Float64() * 400}
		labels = append(labels, paint.Label{Text: fmt.Sprint("見本町", i), At: at, Rank: paint.Rank(1 + i%7), Vertical: i%5 == 0})
	}
	s.placeLabels(labels)
	if len(s.taken) < 20 {
		t.Errorf("only %d are shown", len(s.taken))
	}
	for i, a := range s.taken {
		for _, b := range s.taken[:i] {
			if a.Overlaps(b) || !a.In(s.Image.Rect) {
				t.Errorf("%v and %v", a, b)
			}
		}
	}
}
