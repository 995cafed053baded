package desk

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"hinomi/client"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/storage"
)

// rig is a desk's link, journal and speaker, on synctest's manual clock.
type rig struct {
	*testing.T
	desk *Desk
	stop func() error

	mu       sync.Mutex
	listener client.Listener
	sent     []string
	saved    storage.Desk
	disk     func() error // runs before each commit
	tone     Tone
	web      func() ([]byte, error) // answers each try at a photo
}

type rigLink struct{ *rig }

func (r rigLink) Run(_ context.Context, listener client.Listener) {
	r.locked(func() { r.listener = listener })
}
func (r rigLink) Send(frame []byte) { r.locked(func() { r.sent = append(r.sent, string(frame)) }) }

func (r rigLink) FetchPhoto(context.Context, string, func(int64, int64)) (content []byte, err error) {
	r.locked(func() { content, err = r.web() })
	return content, err
}

func (r *rig) KeepPhoto(content []byte) (session.Photo, error) {
	return session.Photo{SHA256: string(content)}, nil
}

func (r *rig) Earlier(context.Context, *session.Call) ([]*session.Call, error) { return nil, nil }

func (*rig) Writable() bool { return true }

type rigSpeaker struct{ *rig }

func (r rigSpeaker) Run(_ context.Context, report func(error)) { report(errors.New("no device")) }
func (r rigSpeaker) Play(tone Tone)                            { r.locked(func() { r.tone = tone }) }

func (r *rig) Desk(context.Context, time.Time) (storage.Desk, error) {
	saved := r.saved
	saved.Drafts = maps.Clone(saved.Drafts)
	return saved, nil
}

func (r *rig) Commit(_ context.Context, batch storage.Batch) error {
	var disk func() error
	r.locked(func() { disk = r.disk })
	if err := disk(); err != nil {
		return err
	}
	r.locked(func() {
		r.saved.Events = append(r.saved.Events, batch.Events...)
		maps.Copy(r.saved.Drafts, batch.Drafts)
		if !batch.LinkedAt.IsZero() {
			r.saved.LinkedAt = batch.LinkedAt
		}
	})
	return nil
}

func (r *rig) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work()
}

func healthy() error { return nil }

func onRig(t *testing.T, test func(r *rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{T: t, disk: healthy, saved: storage.Desk{Drafts: map[string]storage.Draft{}}}
		r.start()
		defer func() { _ = r.stop() }()
		test(r)
	})
}

func (r *rig) start() {
	ctx, cancel := context.WithCancel(r.Context())
	desk, err := New(ctx, Parts{Session: session.Config{Center: "kita"}, Link: rigLink{r}, Journal: r, Speaker: rigSpeaker{r}})
	r.must(err)
	result := make(chan error, 1)
	go func() { result <- desk.Run(ctx) }()
	r.desk, r.stop = desk, sync.OnceValue(func() error { cancel(); return <-result })
	synctest.Wait()
	r.link(client.Status{Up: true})
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
	synctest.Wait()
}

func (r *rig) pass(duration time.Duration) { <-time.After(duration); synctest.Wait() }
func (r *rig) setDisk(disk func() error)   { r.locked(func() { r.disk = disk }) }

func (r *rig) link(status client.Status) {
	status.HeardLast = time.Now()
	r.listener.LinkChanged(status)
	synctest.Wait()
}

func (r *rig) receive(id string, method wire.Method, text string) {
	frame := wire.Frame{CSeq: wire.CSeq{Number: 1, Method: method}, CallID: id}
	if text != "" {
		frame.Content = &wire.Content{Type: wire.Text, MessageID: text, Body: text}
	}
	r.listener.FrameReceived(frame.Encode())
	synctest.Wait()
}

func (r *rig) talk(id string) {
	r.receive(id, wire.Invite, "")
	r.must(r.desk.Answer(id, nil))
	r.receive(id, wire.Ack, "")
	r.locked(func() { r.sent = nil })
}

func (r *rig) expectSent(count int) {
	r.Helper()
	r.locked(func() {
		if len(r.sent) != count {
			r.Fatalf("sent %q, want %d frames", r.sent, count)
		}
	})
}

func (r *rig) expectTone(want Tone) {
	r.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.tone != want {
		r.Errorf("tone %d, want %d", r.tone, want)
	}
}

func (r *rig) expectRecorded(want ...string) {
	r.Helper()
	var got []string
	r.locked(func() {
		call, _ := session.Fold(slices.DeleteFunc(slices.Clone(r.saved.Events), func(e session.Event) bool { return e.CallID != "a" }))
		for _, line := range call.Chat {
			if line.IsMessage() {
				got = append(got, line.Text)
			}
		}
	})
	if !slices.Equal(got, want) {
		r.Errorf("the journal has %q, want %q", got, want)
	}
}

func TestAMessageIsCommittedBeforeIts200(t *testing.T) {
	onRig(t, func(r *rig) {
		r.talk("a")
		r.setDisk(func() error { <-time.After(900 * time.Millisecond); return nil })
		r.receive("a", wire.Message, "痛い")
		r.pass(899 * time.Millisecond)
		r.expectSent(0)
		r.pass(time.Millisecond)
		r.expectRecorded("痛い")
		r.expectSent(1)
	})
}

func TestTheCallGoesOnWhileTheDiskIsInTrouble(t *testing.T) {
	for name, trouble := range map[string]func(mended <-chan struct{}) error{
		"full":    func(<-chan struct{}) error { return errors.New("disk is full") },
		"stalled": func(mended <-chan struct{}) error { <-mended; return nil },
	} {
		t.Run(name, func(t *testing.T) {
			onRig(t, func(r *rig) {
				r.talk("a")
				mended := make(chan struct{})
				r.setDisk(func() error { return trouble(mended) })
				r.receive("a", wire.Message, "一")
				r.pass(stallLimit)
				r.receive("a", wire.Message, "二")
				r.expectSent(2)
				r.pass(time.Minute)
				r.expectTone(AlarmTone)
				r.expectRecorded()

				r.setDisk(healthy)
				close(mended)
				r.pass(retryDelay)
				r.expectRecorded("一", "二")
				r.expectSent(2)
				if fault := r.desk.Snapshot().JournalFault; fault != "" {
					r.Errorf("still shows %q", fault)
				}
			})
		})
	}
}

func TestStoppingWithEventsUnrecordedIsAnError(t *testing.T) {
	onRig(t, func(r *rig) {
		r.setDisk(func() error { return errors.New("disk is full") })
		r.talk("a")
		if err := r.stop(); err == nil || !strings.Contains(err.Error(), "disk is full") {
			r.Errorf("got %v", err)
		}
	})
}

func TestTheSoundFollowsTheState(t *testing.T) {
	onRig(t, func(r *rig) {
		r.expectTone(Silence)
		r.receive("a", wire.Invite, "")
		r.receive("b", wire.Invite, "")
		r.must(r.desk.Answer("a", nil))
		r.must(r.desk.Hush())
		r.expectTone(RingTone)
		r.receive("b", wire.Cancel, "")
		r.expectTone(ReminderTone)
		r.must(r.desk.Acknowledge("b"))
		r.expectTone(Silence)

		r.link(client.Status{Cause: client.Dropped})
		r.expectTone(Silence)
		r.pass(HushLength)
		r.expectTone(AlarmTone)
		r.link(client.Status{Up: true})
		r.expectTone(Silence)
		if fault := r.desk.Snapshot().SoundFault; fault != "no device" {
			r.Errorf("sound fault %q", fault)
		}
	})
}

func TestARestartBringsBackCallsUnsentMessagesAndDrafts(t *testing.T) {
	onRig(t, func(r *rig) {
		r.talk("a")
		r.talk("b")
		r.pass(10 * time.Minute)
		r.link(client.Status{Cause: client.Dropped})
		r.desk.SetDraft("a", storage.Draft{Text: "未送信", Options: []string{"はい"}})
		r.must(r.desk.SendDraft("a", session.Message{Text: "未送信", Options: []string{"はい"}}))
		r.desk.SetDraft("b", storage.Draft{Text: "書きかけ"})
		r.must(r.stop())
		r.expectSent(0)

		r.pass(5 * time.Second)
		r.start()
		r.expectSent(1)
		if !strings.Contains(r.sent[0], `"Body":"未送信","Options":["はい"]`) {
			r.Errorf("sent %s", r.sent[0])
		}
		if a, b := r.desk.Draft("a"), r.desk.Draft("b"); !a.IsEmpty() || b.Text != "書きかけ" {
			r.Errorf("drafts %v and %v", a, b)
		}
		if r.desk.Snapshot().Call("b").Doubted {
			r.Error("a gap of 5 s puts a quiet call in doubt")
		}
	})
}

func TestAPhotoIsTriedAgainUntilThereIsNoHope(t *testing.T) {
	for fault, c := range map[error]struct {
		after time.Duration
		want  string
	}{
		client.ErrPhotoForbidden: {0, session.PhotoForbidden},
		client.ErrPhotoMissing:   {time.Minute, session.PhotoMissing},
		errors.New("no route"):   {61 * time.Minute, session.PhotoUnreachable},
	} {
		onRig(t, func(r *rig) {
			r.web = func() ([]byte, error) { return nil, fault }
			r.talk("a")
			r.listener.FrameReceived(wire.Frame{
				CSeq: wire.CSeq{Number: 2, Method: wire.Notify}, CallID: "a", Content: &wire.Content{Type: wire.Photo, Body: "url"},
			}.Encode())
			photo := func() session.Photo { return r.desk.Snapshot().Call("a").Chat[1].Photo }
			r.pass(c.after / 3)
			if progress := r.desk.Snapshot().Downloads[PhotoID{"a", "url"}]; c.after > 0 && (progress.Failures < 2 || photo().Fault != "") {
				r.Errorf("%v: given up too soon: %+v", fault, progress)
			}
			r.pass(c.after)
			if !strings.HasPrefix(photo().Fault, c.want) {
				r.Errorf("%v: got %+v", fault, photo())
			}

			r.locked(func() { r.web = func() ([]byte, error) { return nil, errors.New("no route") } })
			r.must(r.desk.RetryPhoto("a", "url"))
			r.must(r.stop())
			r.web = func() ([]byte, error) { return []byte("jpeg"), nil }
			r.start()
			if photo().SHA256 != "jpeg" || len(r.desk.Snapshot().Downloads) > 0 {
				r.Errorf("%v: after a restart: %+v", fault, photo())
			}
		})
	}
}

func (*rig) SetAside() string { return "" }

func TestAPhotoThatKeepsBreakingOffIsKeptAsFarAsItCame(t *testing.T) {
	var part partial
	for i, try := range []struct{ got, want string }{{"ab", ""}, {"", ""}, {"abcd", ""}, {"abcd", "abcd"}} {
		if kept, err := part.settle([]byte(try.got), client.ErrPhotoBrokeOff, time.Second); string(kept) != try.want || (err == nil) != (try.want != "") {
			t.Errorf("try %d keeps %q, with %v", i+1, kept, err)
		}
	}
}
