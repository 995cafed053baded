package records

import (
	"context"
	"errors"
	"io/fs"
	"sync/atomic"
	"time"

	"hinomi/internal/terminal"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/text/words"
	"hinomi/internal/voice/media"
	"hinomi/session"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
	"hinomi/ui/internal/view"
)

const skip = 10 * time.Second

// player plays a record's recording, for as long as that is on the screen and no call needs the dispatcher's ears.
type player struct {
	playing  task.Task[struct{}]
	position *atomic.Int64 // of this playing, as a time.Duration
	shownAt  atomic.Int64  // in Unix milliseconds
}

func (p *Page) recording(rest *draw.Rect, r *record, call *session.Call) {
	recording, player := call.Recording(), &r.player
	if recording.SHA256 == "" {
		return
	}
	var at time.Duration
	player.shownAt.Store(time.Now().UnixMilli())
	if player.position != nil {
		at = time.Duration(player.position.Load())
	}
	length := time.Duration(recording.Seconds) * time.Second
	busy := earsTaken(p.Terminal)
	from := func(at time.Duration) func() {
		if busy {
			return nil
		}
		return func() { p.play(r, recording, min(max(0, at), length)) }
	}
	play := draw.Button{Label: p.T("録音を聞く", "Listen"), Key: "Alt+4", Size: 13, Look: draw.Primary, Do: from(at)}
	if player.playing.Running() {
		play.Label = p.T("止める", "Stop")
		play.Do = player.playing.Stop
	}
	rest.CutTop(4)
	row := rest.CutTop(30)
	row.CutRight(p.TextRight(row, draw.Plain(13.5, p.Ink), words.Elapsed(at)+" / "+words.Elapsed(length)) + view.Gap)
	p.Buttons(row, play,
		draw.Button{Label: p.T("10 秒戻す", "10 s back"), Key: "Alt+5", Size: 13, Repeats: true, Do: from(at - skip)},
		draw.Button{Label: p.T("10 秒送る", "10 s on"), Key: "Alt+6", Size: 13, Repeats: true, Do: from(at + skip)})
	if done := player.playing.Done(); busy {
		p.Wrap(rest, draw.Plain(13, p.Muted), p.T("着信中と通話中は、再生できません", "It cannot be played while a call rings or is on the headset"))
	} else if done != nil && errors.Is(done.Err, fs.ErrNotExist) && p.Terminal.Room.View() != nil {
		p.Wrap(rest, draw.Plain(13, p.Muted), p.T("録音は、応答した卓で再生できます", "The recording is at the desk that answered"))
	} else if done != nil && done.Err != nil {
		p.Wrap(rest, draw.Bold(13, p.Caution), p.T("▲ 再生できません：", "▲ It cannot be played: ")+p.Why(done.Err))
	}
}

func earsTaken(st *terminal.Terminal) bool {
	for _, call := range st.Desk.Snapshot().Calls {
		if call.State() == session.Ringing || call.OnHeadset() {
			return true
		}
	}
	return false
}

func (p *Page) play(r *record, recording session.Recording, from time.Duration) {
	st := p.Terminal
	player := &r.player
	position := new(atomic.Int64)
	if player.position == nil {
		st.Desk.Log(terminal.Listened, r.callID)
	}
	position.Store(int64(from))
	player.position = position
	path := st.Journal.RecordingPath(recording)
	earpiece := audio.Earpiece(st.Config.Voice.Earpiece)
	player.playing.Start(p.Wake, func(ctx context.Context) (struct{}, error) {
		tape, err := media.OpenTape(path, from)
		if err != nil {
			return struct{}{}, err
		}
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		err = earpiece.Use(ctx, func(out []byte) {
			tape.Play(out)
			at, ended := tape.Position()
			position.Store(int64(at))
			if ended {
				position.Store(0)
			}
			if unseen := time.Now().UnixMilli()-player.shownAt.Load() > 1500; ended || unseen || earsTaken(st) {
				stop()
			}
		})
		return struct{}{}, errors.Join(err, tape.Close())
	})
}
