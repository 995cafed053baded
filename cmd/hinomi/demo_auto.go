package main

import (
	"context"
	"errors"
	"fmt"
	"image/png"
	"io"
	"os"
	"slices"
	"time"

	"hinomi/internal/drill"
	"hinomi/internal/report"
	"hinomi/internal/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui"
)

// pilot works the window as a dispatcher would. After the first thing that goes wrong it does nothing.
type pilot struct {
	*demo
	window  *ui.Window
	stopped <-chan struct{}
	callID  string
	err     error
}

func (p *pilot) await(what string, holds func() bool) {
	for deadline := time.After(20 * time.Second); p.err == nil && !holds(); {
		select {
		case <-p.stopped:
			p.err = errors.New("the demo was stopped")
		case <-deadline:
			p.err = errors.New("the demo waited in vain for " + what)
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func (p *pilot) see(text string) {
	p.await(fmt.Sprintf("%q on the screen", text), func() bool { return p.window.Shows(text) })
}

func (p *pilot) press(keys ...string) {
	for _, key := range keys {
		if p.err == nil {
			p.window.Press(key)
		}
	}
}

// write types a message with ruby, given as pairs of word and reading, and with options.
func (p *pilot) write(text, options string, ruby ...string) {
	p.window.Type(text)
	for pair := range slices.Chunk(ruby, 2) {
		p.press("Alt+R")
		p.window.Type(pair[0])
		p.press("Enter")
		p.window.Type(pair[1])
		p.press("Enter")
	}
	if options != "" {
		p.press("Alt+O")
		p.window.Type(options)
		p.press("Enter")
	}
}

func messagesOf(call *session.Call) (texts []string) {
	for _, line := range call.Chat {
		if line.IsMessage() && line.Delivery != session.Sending && line.Delivery != session.Failed {
			texts = append(texts, wire.WithoutRuby(line.Text))
		}
	}
	return texts
}

// hear waits until the call has this many messages that have reached the other side.
func (p *pilot) hear(count int) {
	p.await("the caller's reply", func() bool {
		call := p.desk.Snapshot().Call(p.callID)
		return call != nil && len(messagesOf(call)) >= count
	})
}

// playBothSides takes a call through the window, and checks the record against what was said.
func playBothSides(ctx context.Context, d *demo, window *ui.Window, screenshot string, out io.Writer) error {
	lang, script := words.Lang(d.settings.Screen.Language), drill.ChestPain()
	first := d.ring(script)
	p := &pilot{demo: d, window: window, stopped: ctx.Done(), callID: first.ID}
	p.see(lang.T("この通報に応答する", "Answer this call"))
	p.press("F1")
	p.hear(1)
	p.write("どこにいますか？", "")
	p.press("Ctrl+Enter")
	p.hear(3)
	p.write("息は苦しいですか？", "苦しい／苦しくない", "息", "いき", "苦", "くる")
	p.press("Ctrl+Enter")
	p.hear(5)
	p.see("✓ 苦")

	second := d.ring(drill.KitchenFire())
	p.write("玄関の鍵は開いていますか？", "はい／いいえ", "玄関", "げんかん", "鍵", "かぎ", "開", "あ")
	p.see("見本 花子")
	p.await("the messages to be read", func() bool { return p.desk.Snapshot().Call(first.ID).Unread == 0 || !window.Active() })
	if screenshot != "" && p.err == nil {
		p.err = saveScreenshot(window, screenshot)
	}
	second.Cancel()
	p.press("Ctrl+Enter")
	p.hear(7)
	p.press("F12", "F12")
	p.await("the caller to see the call end", func() bool { return isClosed(first.Ended) })
	p.press("Alt+↑", "Alt+A")

	var recorded *session.Call
	p.await("the record", func() bool {
		recorded, _ = d.journal.Call(ctx, first.ID)
		return recorded != nil && recorded.Outcome == session.Completed
	})
	if p.err != nil {
		return p.err
	}
	fmt.Fprint(out, report.Printer{Lang: lang, CenterName: d.settings.CenterName}.Text(recorded))
	want := []string{
		lang.T(script.Opening.Japanese, script.Opening.English), "どこにいますか？", "友達の家。見本ハイツ 302",
		"息は苦しいですか？", "苦しい", "玄関の鍵は開いていますか？", "はい",
	}
	if got := messagesOf(recorded); !slices.Equal(got, want) {
		return fmt.Errorf("the record has %q, but the conversation was %q", got, want)
	}
	if screenshot != "" {
		fmt.Fprintln(out, "\nScreenshot:", screenshot)
	}
	return nil
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}

func saveScreenshot(window *ui.Window, path string) error {
	picture, err := window.Capture()
	if err != nil {
		return fmt.Errorf("screenshot: %w", err)
	}
	file, err := os.Create(path)
	if err != nil {
		return fmt.Errorf("screenshot: %w", err)
	}
	return errors.Join(png.Encode(file, picture), file.Close())
}
