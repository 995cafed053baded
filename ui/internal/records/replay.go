package records

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/storage"
	"hinomi/ui/internal/toolkit/draw"
)

const replayFrame = 200 * time.Millisecond

var speeds = []int{1, 2, 5, 10}

// replay is a record with a place in its time. What it shows is the fold of the events up to there.
type replay struct {
	whole      *session.Call
	damage     error
	events     []session.Event
	start, end time.Time

	at       time.Time
	speed    int       // an index into speeds
	movedAt  time.Time // by the real clock; zero while it is paused
	wakeAt   time.Time
	folded   *session.Call
	foldedTo int
}

func loadReplay(ctx context.Context, reader *storage.Reader, callID string) (*replay, error) {
	whole, damage := reader.Call(ctx, callID)
	if whole == nil {
		return nil, damage
	}
	events, err := reader.Events(ctx, callID)
	return newReplay(whole, events, cmp.Or(reader.VerifyCall(ctx, callID), damage)), err
}

func newReplay(whole *session.Call, events []session.Event, damage error) *replay {
	r := &replay{whole: whole, damage: damage, start: whole.RangAt, end: whole.RangAt}
	r.events = slices.DeleteFunc(events, func(e session.Event) bool { return e.Kind == session.FrameIn || e.Kind == session.FrameOut })
	for i := range whole.Chat {
		if at := whole.Chat[i].At; at.After(r.end) {
			r.end = at
		}
	}
	r.at = r.end
	return r
}

func (r *replay) playing() bool { return !r.movedAt.IsZero() }

func (r *replay) seek(to time.Time) {
	r.at = r.start.Add(min(max(to.Sub(r.start), 0), r.end.Sub(r.start)))
	if r.at.Equal(r.end) {
		r.movedAt = time.Time{}
	}
}

func (r *replay) toggle(now time.Time) {
	if r.playing() {
		r.movedAt = time.Time{}
		return
	}
	r.movedAt = now
	if r.at.Equal(r.end) {
		r.at = r.start
	}
}

// advance stands still for the time in which another tab was in front.
func (r *replay) advance(now time.Time, wake func()) {
	if !r.playing() {
		return
	}
	elapsed := min(now.Sub(r.movedAt), 2*time.Second)
	r.movedAt = now
	r.seek(r.at.Add(elapsed * time.Duration(speeds[r.speed])))
	if !now.Before(r.wakeAt) {
		r.wakeAt = now.Add(replayFrame)
		time.AfterFunc(replayFrame, wake)
	}
}

// step goes to the next line of the chat, or back to the last.
func (r *replay) step(forward bool) {
	to := r.start
	if forward {
		to = r.end
	}
	for i := range r.whole.Chat {
		if at := r.whole.Chat[i].At; forward && at.After(r.at) && at.Before(to) || !forward && at.Before(r.at) && at.After(to) {
			to = at
		}
	}
	r.seek(to)
}

func (r *replay) call() *session.Call {
	count := slices.IndexFunc(r.events, func(e session.Event) bool { return e.At.After(r.at) })
	if count < 0 || r.at.Equal(r.end) {
		return r.whole
	}
	if count != r.foldedTo {
		r.folded, _ = session.Fold(r.events[:count]) // damage is shown for the whole
		r.foldedTo = count
	}
	if r.folded == nil {
		return r.whole
	}
	return r.folded
}

func (p *Page) timeline(rest *draw.Rect, r *replay, annotate func()) {
	row := rest.CutTop(26)
	length := r.end.Sub(r.start)
	clock := fmt.Sprintf("%s  %s / %s", words.Clock(r.at), words.Elapsed(r.at.Sub(r.start)), words.Elapsed(length))
	p.TextRight(row.CutRight(p.Width(draw.Plain(13, p.Ink), clock)+14), draw.Plain(13, p.Ink), clock)
	track := row.Inset(7, 0)
	x := func(at time.Time) float32 {
		return track.X + track.W*float32(max(0, at.Sub(r.start)))/float32(max(1, length))
	}
	p.Fill(track.Centred(4), 2, p.Border)
	lastX := float32(0)
	for i := range r.whole.Chat {
		// The caller's messages stand above the line, and ours below.
		if line := &r.whole.Chat[i]; line.IsMessage() && (x(line.At) > lastX+2 || len(r.whole.Chat) < 100) {
			mark := draw.Rect{X: x(line.At) - 1, Y: track.MidY() - 10, W: 2, H: 7}
			ink := p.Ink
			if line.Center != "" {
				mark.Y, ink = track.MidY()+3, p.AccentInk
			}
			p.Fill(mark, 0, ink)
			lastX = x(line.At)
		}
	}
	p.Fill(draw.Rect{X: x(r.at) - 7, Y: track.MidY() - 7, W: 14, H: 14}, 7, p.Accent)
	p.OnDrag(row, func(_, to draw.Point) {
		r.seek(r.start.Add(time.Duration(float64(length) * float64((to.X-track.X)/track.W))))
	})

	rest.CutTop(4)
	play := draw.Button{Label: p.T("再生", "Replay"), Key: "Alt+R", Look: draw.Primary, Size: 13, Do: func() { r.toggle(time.Now()) }}
	if r.playing() {
		play.Label = p.T("停止", "Pause")
	}
	p.Buttons(
		rest.CutTop(30),
		play,
		draw.Button{
			Label:   fmt.Sprint(speeds[r.speed], "×"),
			Key:     "Alt+S",
			Size:    13,
			Repeats: true,
			Do:      func() { r.speed = (r.speed + 1) % len(speeds) },
		},
		draw.Button{Label: p.T("前", "Prev"), Key: "←", Size: 13, Repeats: true, Do: func() { r.step(false) }},
		draw.Button{Label: p.T("次", "Next"), Key: "→", Size: 13, Repeats: true, Do: func() { r.step(true) }},
		draw.Button{Label: p.T("追記", "Annotate"), Key: "Alt+N", Size: 13, Do: annotate},
	)
}
