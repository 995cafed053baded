package screen

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/drill/player"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/testkit/fixture"
	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
)

// rig is the screen over a real desk and journal. The test plays the link.
type rig struct {
	*testing.T
	screen   *Screen
	terminal *terminal.Terminal
	woken    chan struct{}
	stage    *draw.Stage
	listener client.Listener
	cseq     uint32
	now      time.Time // the stage's, which only pause moves
}

type rigLink chan client.Listener

func (l rigLink) Run(_ context.Context, listener client.Listener) { l <- listener }
func (rigLink) Send([]byte)                                       {}
func (rigLink) Reconfigure(client.Config) error                   { return nil }

func (rigLink) FetchPhoto(_ context.Context, url string, _ func(int64, int64)) ([]byte, error) {
	if url != "good" {
		return nil, client.ErrPhotoForbidden
	}
	return fixture.Photo(), nil
}

type mute struct{}

func (mute) Run(context.Context, func(error)) {}
func (mute) Play(desk.Tone)                   {}
func (mute) SetVolume(int)                    {}

// newRig has no greeting and no dictionary, unless a test asks for them.
func newRig(t *testing.T, language string, width, height float32, changes ...func(*config.Config)) *rig {
	link := make(rigLink)
	r := rigOn(t, link, language, width, height, changes...)
	r.listener = <-link
	r.link(client.Status{Up: true})
	return r
}

func rigOn(t *testing.T, link terminal.Link, language string, width, height float32, changes ...func(*config.Config)) *rig {
	test.NewTempApp(t)
	settings := config.Default()
	settings.DataDir, settings.Path = t.TempDir(), filepath.Join(t.TempDir(), "hinomi.toml")
	settings.Center.ID, settings.Callee.URL, settings.Neighbours = "kita", "wss://localhost/?token=s3cret", player.Neighbours()
	settings.Screen.Language, settings.Cards.Greeting, settings.Furigana.Enabled = language, false, false
	for _, change := range changes {
		change(&settings)
	}
	st, err := terminal.Start(t.Context(), settings, terminal.Parts{Link: link, Speaker: mute{}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := st.Close(); err != nil {
			t.Error(err)
		}
	})
	r := &rig{T: t, terminal: st, stage: draw.NewStage(test.NewCanvas()), woken: make(chan struct{}, 100)}
	r.screen = New(st, func() {
		select {
		case r.woken <- struct{}{}:
		default:
		}
	}, Demo{})
	r.stage.Look = func() (draw.Palette, float32) { return draw.Light(), float32(st.Config.Screen.TextSize) / 100 }
	r.stage.Paint, r.stage.Now = r.screen.Paint, func() time.Time { return r.now }
	r.pause()
	r.stage.Resize(fyne.NewSize(width, height))
	return r
}

// await redraws at each change in the background until text is on the screen.
func (r *rig) await(text string) {
	r.Helper()
	deadline := time.After(time.Minute)
	for r.stage.Redraw(); len(r.find(text)) == 0; r.stage.Redraw() {
		select {
		case <-r.woken:
		case <-r.terminal.Desk.Changed():
		case <-r.terminal.Maps.Changed():
		case <-r.terminal.Room.Changed():
		case <-deadline:
			r.Fatalf("%q does not come: %v", text, r.stage.Labels())
		}
	}
}

func smallRig(t *testing.T) *rig { return newRig(t, "ja", 1366, 768) }

// settle returns when the desk has done all that it was given, and the screen shows it.
func (r *rig) settle() {
	r.terminal.Desk.Draft("")
	r.stage.Redraw()
}

func (r *rig) link(status client.Status) {
	r.listener.LinkChanged(status)
	r.settle()
}

func (r *rig) receive(id string, method wire.Method, frame wire.Frame) {
	r.cseq++
	frame.CallID, frame.CSeq = id, wire.CSeq{Number: r.cseq, Method: method}
	r.listener.FrameReceived(frame.Encode())
	r.settle()
}

func (r *rig) ring(id string, invitation wire.Invitation) {
	r.receive(id, wire.Invite, wire.Frame{Invitation: &invitation})
}

func (r *rig) talk(id string, invitation wire.Invitation) {
	r.ring(id, invitation)
	r.press("F1")
	r.receive(id, wire.Ack, wire.Frame{})
}

func (r *rig) hear(id, text string) {
	r.receive(id, wire.Message, wire.Frame{Content: &wire.Content{Type: wire.Text, MessageID: fmt.Sprint("caller-x-", r.cseq), Body: text}})
}

func (r *rig) respond(id, cseq, status string) {
	r.listener.FrameReceived(fmt.Appendf(nil, `["response",{"Call-ID":%q,"CSeq":%q,"Status":%q}]`, id, cseq, status))
	r.settle()
}

func (r *rig) press(keys ...draw.Key) {
	for _, key := range keys {
		r.stage.Press(key)
	}
}

func (r *rig) call(id string) *session.Call { return r.terminal.Desk.Snapshot().Call(id) }

// sent returns what we wrote in a call, with ruby as [base|reading] and options after a colon.
func (r *rig) sent(id string) (all []string) {
	visible := strings.NewReplacer("\ufff9", "[", "\ufffa", "|", "\ufffb", "]")
	for _, line := range r.call(id).Chat {
		if line.Delivery != "" {
			all = append(all, visible.Replace(strings.Join(append([]string{line.Text}, line.Options...), ":")))
		}
	}
	return all
}

func (r *rig) expectSent(id string, want ...string) {
	r.Helper()
	if got := r.sent(id); !slices.Equal(got, want) {
		r.Errorf("sent %q in call %s, want %q", got, id, want)
	}
}

func (r *rig) find(text string) (found []draw.Rect) {
	for _, label := range r.stage.Labels() {
		if strings.Contains(label.Text, text) {
			found = append(found, label.Rect)
		}
	}
	return found
}

func (r *rig) shows(texts ...string) {
	r.Helper()
	for _, text := range texts {
		if len(r.find(text)) == 0 {
			r.Errorf("%q is not on the screen: %v", text, r.stage.Labels())
		}
	}
}

func (r *rig) hides(text string) {
	r.Helper()
	if len(r.find(text)) > 0 {
		r.Errorf("%q is on the screen", text)
	}
}

func (r *rig) click(text string) {
	r.Helper()
	found := r.find(text)
	if len(found) == 0 {
		r.Fatalf("no %q to click", text)
	}
	r.pause()
	r.clickAt(found[0])
}

// pause lets the dispatcher take in the screen.
func (r *rig) pause() { r.now = r.now.Add(time.Hour) }

func (r *rig) clickAt(area draw.Rect) {
	event := &desktop.MouseEvent{Button: desktop.MouseButtonPrimary}
	event.Position = fyne.NewPos(area.X+area.W/2, area.MidY())
	r.stage.MouseDown(event)
	r.stage.MouseUp(event)
}

// whole fails if a text is cut short, unless it holds one of mayBeCut.
func (r *rig) whole(mayBeCut ...string) {
	r.Helper()
	for _, label := range r.stage.Labels() {
		if label.Cut && !textfold.HoldsAny(label.Text, mayBeCut) {
			r.Errorf("cut short: %q", label.Text)
		}
	}
}

// tidy fails if two texts overlap.
func (r *rig) tidy() {
	r.Helper()
	labels := r.stage.Labels()
	for i, a := range labels {
		for _, b := range labels[:i] {
			if !a.Rect.Inset(1, 1).Intersect(b.Rect.Inset(1, 1)).Empty() {
				r.Errorf("%q lies on %q", a.Text, b.Text)
			}
		}
	}
}
