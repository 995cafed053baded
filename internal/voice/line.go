package voice

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/base/loop"
	"hinomi/internal/config"
	"hinomi/internal/voice/media"
	"hinomi/session"
)

const (
	listenRetry  = 3 * time.Second
	sealPatience = 2 * time.Second
)

// Tapes is a storage.Journal.
type Tapes interface {
	TapePath(callID string) string
	KeepRecording(callID string) (sha string, err error)
	RecoverTapes(ctx context.Context, callIDs []string) (strays []string, err error)
}

// Parts are what a line needs of the terminal.
type Parts struct {
	Tapes Tapes
	// Site returns the zero Site for an ordinary number.
	Site func(number string) session.Site
	// Find returns where an address is, or the zero Position. It may be slow, and is called from any goroutine.
	Find func(address string) session.Position
	// OnSilence is told of a call whose caller has made no sound since the answer. It is called on the line's loop.
	OnSilence func(callID string)
	Log       *slog.Logger
}

// Line is safe for concurrent use.
type Line struct {
	Headset media.Headset

	settings config.Line
	parts    Parts
	network  network
	desk     Desk
	loop     *loop.Loop
	stop     context.CancelFunc
	observed atomic.Bool // a look at the desk is on its way
	seen     []*session.Call
	sealers  sync.WaitGroup

	mu      sync.Mutex
	streams map[string]*media.Stream // by the desk's ID

	// Only the loop touches these.
	open     bool
	dialogs  []*dialog
	served   map[string]*sip.ServerTx
	asked    map[string]*asking
	refusals int // that have been shown in this minute
}

// New returns a line that does nothing before Run.
func New(settings config.Line, parts Parts) *Line {
	l := &Line{settings: settings, parts: parts, streams: map[string]*media.Stream{}, served: map[string]*sip.ServerTx{}, asked: map[string]*asking{}}
	l.network = &sockets{address: settings.Listen, listed: settings.Lists, deliver: l.deliver, refused: l.giveUp, guard: l.guard, log: parts.Log}
	ctx, stop := context.WithCancel(context.Background())
	l.loop, l.stop = loop.Start(ctx), stop
	return l
}

// Run takes calls until ctx ends, and then hangs up. If the port cannot be had, it says so and keeps trying.
func (l *Line) Run(ctx context.Context, d Desk) {
	defer l.stop()
	for first := true; ctx.Err() == nil; first = false {
		var err error
		l.do(func() {
			l.desk, err = d, l.network.listen()
			if first {
				l.resume(err == nil)
			}
			l.open = err == nil
			l.follow()
		})
		d.SetLineFault(err)
		var retry <-chan time.Time
		if err != nil {
			retry = time.After(listenRetry)
		}
		select {
		case <-ctx.Done():
		case <-retry:
		}
	}
	l.do(l.shutDown)
	l.network.close()
	sealed := make(chan struct{})
	go func() {
		l.sealers.Wait()
		close(sealed)
	}()
	select {
	case <-sealed:
	case <-time.After(sealPatience): // the next start does it
	}
}

func (l *Line) shutDown() {
	l.open = false
	for _, d := range slices.Clone(l.dialogs) {
		outcome := session.Lost
		if d.phase == ringing {
			outcome = session.Missed
		}
		l.end(d, outcome, sip.StatusTemporarilyUnavailable)
	}
	for _, tx := range l.served {
		tx.Terminate()
	}
	for _, a := range l.asked {
		a.tx.Terminate()
	}
}

// Observe takes each state of the desk, from one goroutine, and never waits.
func (l *Line) Observe(calls []*session.Call) {
	calls = slices.DeleteFunc(slices.Clone(calls), func(call *session.Call) bool { return call.Voice == nil })
	if !slices.Equal(calls, l.seen) && !l.observed.Swap(true) {
		l.after(0, func() {
			l.observed.Store(false)
			if l.desk != nil {
				l.desk.Ping() // by now the snapshot is out
				l.follow()
			}
		})
	}
	l.seen = calls
}

// follow does on the line what the dispatcher has done at the desk.
func (l *Line) follow() {
	dialling := false
	for _, d := range slices.Clone(l.dialogs) {
		switch call := l.desk.Call(d.id); {
		case d.phase == abandoned, d.phase == over:
		case d.host != nil:
			l.followGuest(d, call)
		case d.phase == calling && call != nil && call.CallBack.Waiting() && call.CallBack.AskedAt.Equal(d.askedAt):
			dialling = dialling || call.CallBack.Stage == session.Alerting
			d.stream.SetMode(l.earlyMode())
		case call != nil && call.Outcome == session.Declined:
			l.hangUp(d, sip.StatusBusyHere) // which, unlike 603, lets the carrier try another line
		case call == nil || call.State() == session.Ended:
			l.hangUp(d, sip.StatusTemporarilyUnavailable)
		case call.State() == session.Talking:
			d.stream.SetMode(modeOf(call.Voice))
			if d.phase == ringing {
				l.answer(d)
			}
			l.followTransfer(d, call)
		}
	}
	l.Headset.SetDialling(dialling)
	for _, call := range l.desk.Calls() {
		dialled := func(d *dialog) bool { return d.id == call.ID && d.phase == calling && d.host == nil }
		if call.Voice != nil && call.CallBack.Stage == session.Requested && !slices.ContainsFunc(l.dialogs, dialled) {
			l.callBack(call)
		}
	}
}

// earlyMode lets the network's announcements be heard, unless a caller is on the headset.
func (l *Line) earlyMode() media.Mode {
	if slices.ContainsFunc(l.desk.Calls(), (*session.Call).OnHeadset) {
		return media.Held
	}
	return media.Muted
}

func modeOf(voice *session.Voice) media.Mode {
	switch {
	case voice.Held:
		return media.Held
	case voice.Muted:
		return media.Muted
	}
	return media.Live
}

// streamOf returns nil for a call that is not connected.
func (l *Line) streamOf(callID string) *media.Stream {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.streams[callID]
}

// Levels returns how a call sounds, if it is connected.
func (l *Line) Levels(callID string) (levels media.Levels) {
	if stream := l.streamOf(callID); stream != nil {
		levels = stream.Levels()
	}
	return levels
}

// ToggleReplay plays the last seconds of a call to the dispatcher while it goes on, or stops that.
func (l *Line) ToggleReplay(callID string) {
	if stream := l.streamOf(callID); stream != nil {
		stream.ToggleReplay()
	}
}

// guard keeps a fault in voice from ending the process, which has the text calls too.
func (l *Line) guard(work func()) {
	defer func() {
		if fault := recover(); fault != nil {
			l.parts.Log.Error("a fault in the voice line", "kind", fmt.Sprintf("%T", fault), "trace", string(debug.Stack()))
		}
	}()
	work()
}

func (l *Line) do(work func()) { l.loop.Do(func() { l.guard(work) }) }

func (l *Line) after(delay time.Duration, work func()) *loop.Timer {
	return l.loop.After(delay, func() { l.guard(work) })
}
