package demo

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"os"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/words"
	"hinomi/session"
)

// Window is what Play works. Its methods are called off the main goroutine, and return when they have had their effect.
type Window interface {
	// Press presses a key, named as its button shows it.
	Press(key string)
	Type(text string)
	Shows(text string) bool
	// Active reports whether the window has the keyboard.
	Active() bool
	Capture() (image.Image, error)
}

// Play takes four calls through the window, prints their records to out, and fails unless those are right.
// With a path for screenshot, it saves the window there as a PNG.
func (d *Demo) Play(ctx context.Context, window Window, screenshot string, out io.Writer) error {
	p := &pilot{Demo: d, Lang: words.Lang(d.Config.Screen.Language), window: window, stopped: ctx.Done()}
	return p.playBothSides(ctx, screenshot, out)
}

// pilot works the window as a dispatcher would. After the first thing that goes wrong it does nothing.
type pilot struct {
	*Demo
	words.Lang
	window  Window
	stopped <-chan struct{}
	err     error
}

func (p *pilot) await(what string, holds func() bool) {
	for deadline := time.After(60 * time.Second); p.err == nil && !holds(); {
		select {
		case <-p.stopped:
			p.err = phrase.New("the demo was stopped")
		case <-deadline:
			p.err = phrase.New("the demo waited in vain for " + what)
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func (p *pilot) see(japanese, english string) {
	text := p.T(japanese, english)
	p.await(fmt.Sprintf("%q on the screen", text), func() bool { return p.window.Shows(text) })
}

func (p *pilot) awaitCall(id, what string, holds func(*session.Call) bool) {
	p.await(what, func() bool {
		call := p.Desk.Snapshot().Call(id)
		return call != nil && holds(call)
	})
}

func (p *pilot) press(keys ...string) {
	for _, key := range keys {
		if p.err == nil {
			p.window.Press(key)
		}
	}
}

func (p *pilot) write(text string) {
	if p.err == nil {
		p.window.Type(text)
	}
}

func callerSpokeLast(call *session.Call) (last bool) {
	for _, line := range call.Chat {
		if line.IsMessage() {
			last = line.Center == ""
		}
	}
	return last
}

// ask presses a key that sends a question, and waits for the reply.
func (p *pilot) ask(id, key string) {
	p.press(key)
	p.awaitCall(id, "the caller's reply", callerSpokeLast)
}

// ringing waits for a call to ring, and returns its Call-ID.
func (p *pilot) ringing() (id string) {
	p.await("a call to ring", func() bool {
		if call := p.Desk.Snapshot().Oldest(session.Ringing); call != nil {
			id = call.ID
		}
		return id != ""
	})
	return id
}

func (p *pilot) answer(id string) { p.ask(id, "F1") }

func (p *pilot) screenshot(path string) {
	if path == "" || p.err != nil {
		return
	}
	picture, err := p.window.Capture()
	var file *os.File
	if err == nil {
		file, err = os.Create(path)
	}
	if err == nil {
		err = errors.Join(png.Encode(file, picture), file.Close())
	}
	if err != nil {
		p.err = phrase.Errorf("screenshot: %w", err)
	}
}
