//go:build linux && amd64

package ui

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/go-gl/glfw/v3.3/glfw"

	"hinomi/internal/base/loop"
	"hinomi/internal/base/xvfb"
	"hinomi/internal/config"
	"hinomi/internal/drill/town"
	"hinomi/internal/gateway"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/testkit"
	"hinomi/internal/testkit/fixture"
	"hinomi/session/wire"
	"hinomi/ui/internal/platform/backbuffer"
)

// A real window needs the main goroutine, so the test runs itself again with this set to its seed.
const seedVariable = "HINOMI_REPAINT_SEED"

func TestMain(m *testing.M) {
	if seed, err := strconv.ParseUint(os.Getenv(seedVariable), 10, 64); err == nil {
		compareRepaints(seed)
		return
	}
	m.Run()
}

func TestAPartialRepaintGivesTheWholeRepaintsPixels(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs a window")
	}
	// With its seed, the window at scale 1.5 comes to end on half a pixel.
	for scale, seed := range map[string]int{"1": 0, "1.5": 22} {
		testkit.Isolate(t)
		server, err := xvfb.Start(t.Context(), 1366, 768)
		if err != nil {
			t.Fatal(err)
		}
		window := exec.CommandContext(t.Context(), os.Args[0])
		window.Env = append(os.Environ(), "DISPLAY="+server.Display, "FYNE_SCALE="+scale, fmt.Sprint(seedVariable, "=", seed))
		output, err := window.CombinedOutput()
		server.Stop()
		if err != nil || !strings.Contains(string(output), "compared") {
			t.Errorf("at scale %s: %v\n%s", scale, err, output)
		}
	}
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// trial is the real window on a terminal with a map.
type trial struct {
	*Window
	*rand.Rand
	gateway *gateway.Gateway
	phones  []*gateway.Phone
}

func compareRepaints(seed uint64) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	settings := config.Default()
	settings.DataDir, settings.Center.ID = filepath.Join(os.Getenv("HOME"), "data"), "mihon"
	check(town.Ensure(ctx, filepath.Join(settings.DataDir, "maps")))
	g := gateway.New(loop.Start(ctx), gateway.Config{Centers: []gateway.Center{{ID: "mihon"}}})
	calls, err := terminal.Start(ctx, settings, terminal.Parts{Link: g.Direct("mihon"), Speaker: audio.Mute{}})
	check(err)
	defer calls.Close()
	w, err := New(settings.Screen)
	check(err)
	w.ShowStation(ctx, calls, Demo{})
	go func() {
		defer stop()
		(&trial{Window: w, Rand: rand.New(rand.NewPCG(seed, 21)), gateway: g}).run()
	}()
	w.Run(ctx)
}

func (t *trial) run() {
	t.ring()
	for !t.Shows("F1") {
		t.frame()
	}
	t.Press("F1")
	steps := []func(){t.ring, t.resize, t.uncover, t.restyle}
	for range 5 {
		steps = append(steps, t.say, t.say, t.scroll, t.press, t.press, t.press, func() { t.Type("もしもし g_") })
	}
	t.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
	for i, step := range steps {
		step()
		t.frame()
		t.say() // so that a partial frame follows each whole one too
		if at, differs := t.compare(); differs {
			panic(fmt.Sprintf("after step %d, the pixel at %v is stale", i, at))
		}
	}
	if !t.keepsAPlantedFault() {
		panic("a planted stale pixel was not found, so no frame was partial")
	}
	t.errands.await(func() { t.look.PartialRepaint = false })
	if t.keepsAPlantedFault() {
		panic("the setting does not switch it off")
	}
	fmt.Println("compared")
}

func (t *trial) frame() image.Image {
	picture, err := t.Capture()
	check(err)
	return picture
}

// compare holds what the window shows against a whole repaint of the same frame, which nothing can change meanwhile.
func (t *trial) compare() (at image.Point, differs bool) {
	paint := t.stage.Paint
	t.errands.await(func() { t.stage.Paint = nil })
	defer t.errands.await(func() { t.stage.Paint = paint })
	partial := t.frame().(*image.RGBA)
	t.errands.await(t.stage.Lose)
	whole := t.frame().(*image.RGBA)
	for i := range partial.Pix {
		if partial.Pix[i] != whole.Pix[i] {
			return image.Pt(i%partial.Stride/4, i/partial.Stride), true
		}
	}
	return at, false
}

// keepsAPlantedFault tries more than once, as a frame is now and then whole.
func (t *trial) keepsAPlantedFault() (kept bool) {
	for try := 0; try < 3 && !kept; try++ {
		t.errands.await(func() {
			t.withContext(func() { backbuffer.ClearOnly([]image.Rectangle{image.Rect(0, 0, 2, 2)}, color.NRGBA{R: 255}, 2) })
		})
		t.Press("Ctrl+1")
		t.Press("Alt+N")
		t.Type("a")
		_, kept = t.compare()
	}
	return kept
}

func (t *trial) ring() {
	t.gateway.Do(func() {
		caller := fixture.ChestPain().Caller
		caller.UID = fmt.Sprint("u", len(t.phones))
		phone, err := t.gateway.Register("mihon", gateway.User{Profile: caller})
		check(err)
		middle := town.Bound().Center()
		at := wire.Location{Provider: wire.GPS, Point: wire.Point{Latitude: middle.Lat(), Longitude: middle.Lon()}, Accuracy: 20}
		check(phone.Dial(gateway.Request{Service: wire.Ambulance, Locations: []wire.Location{at}}))
		t.phones = append(t.phones, phone)
	})
}

func (t *trial) say() {
	text := strings.Repeat([]string{"胸が痛い。", "Help, quickly! ", "息してない 🔥"}[t.IntN(3)], 1+t.IntN(6))
	t.gateway.Do(func() { _ = t.phones[0].Say(text) }) // it may still be ringing
	t.Ping()
}

func (t *trial) press() {
	keys := strings.Fields("Alt+1 Alt+1 F2 F3 F4 Esc Esc Alt+B Alt+I Alt+O Alt+N PgUp Ctrl+Enter Ctrl+2 Ctrl+0 Ctrl+1 Ctrl+1 Ctrl+1")
	t.Press(keys[t.IntN(len(keys))])
}

func (t *trial) scroll() {
	t.Press("Ctrl+1")
	t.errands.await(func() {
		size := t.stage.Size()
		at := fyne.PointEvent{Position: fyne.NewPos(size.Width*[]float32{0.4, 0.8}[t.IntN(2)], size.Height*0.35)}
		t.stage.Scrolled(&fyne.ScrollEvent{PointEvent: at, Scrolled: fyne.NewDelta(0, float32(t.IntN(80)-25))})
	})
}

func (t *trial) resize() {
	var before, now fyne.Size
	t.errands.await(func() {
		before, now = t.stage.Size(), t.stage.Size()
		t.glfw.SetSize(1000+t.IntN(300), 600+t.IntN(150))
	})
	for now == before {
		t.errands.await(func() { now = t.stage.Size() })
	}
}

func (t *trial) uncover() {
	var cover *glfw.Window
	t.errands.await(func() {
		glfw.WindowHint(glfw.Visible, glfw.True)
		glfw.WindowHint(glfw.ClientAPI, glfw.NoAPI)
		cover, _ = glfw.CreateWindow(500, 400, "cover", nil, nil)
	})
	t.say()
	t.frame()
	t.errands.await(func() {
		cover.Destroy()
		t.glfw.GetPos() // a round trip, after which the Expose has come
	})
	t.Ping()
}

func (t *trial) restyle() { t.errands.await(func() { t.look.Theme = "dark" }) }
