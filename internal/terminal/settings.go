package terminal

import (
	"context"
	"reflect"

	"hinomi/client"
	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/terminal/operators"
	"hinomi/session"
)

// The errors of Change and LinkTest that are not about a value.
var (
	ErrNotSaved  = phrase.New("the change is in force, but could not be saved")
	ErrCallsOpen = phrase.New("that cannot be done while a call is open")
	ErrDrillLink = phrase.New("a connection cannot be changed to or from a drill's while Hinomi runs")

	errNotInDrill = phrase.New("a demo or a drill has no voice line, notices or backups")
)

func (t *Terminal) changed(change func(*config.Config)) (config.Config, error) {
	next := t.Config.With(func(c *config.Config) {
		c.DataDir = t.NextDataDir
		change(c)
	})
	next.Tidy()
	next.ResolvePaths()
	return next, next.Check(func(key, problem string) error { return phrase.Errorf("%s: %s", key, problem) })
}

// Change applies a change to the settings at once, and saves it. Anyone may change the screen and the sound; the rest
// is subject to MayManage. A change that would disturb an open call is refused, and a new data folder waits for the next start.
func (t *Terminal) Change(change func(*config.Config)) error { return t.change(change, false) }

// change asks for no supervisor if one has published the change.
func (t *Terminal) change(change func(*config.Config), published bool) error {
	next, err := t.changed(change)
	if err != nil {
		return err
	}
	was := t.Config
	nextDataDir := next.DataDir
	next.DataDir = was.DataDir
	personal := was.With(func(c *config.Config) { c.Screen, c.Sound = next.Screen, next.Sound })
	centerWide := !reflect.DeepEqual(personal, next) || nextDataDir != t.NextDataDir
	if centerWide && !published && !t.MayManage() {
		return operators.ErrNeedsSupervisor
	}
	if err := t.mayApply(next); err != nil {
		return err
	}
	if err := t.relink(next); err != nil {
		return err
	}
	t.Config = next
	t.NextDataDir = nextDataDir
	t.Speaker.SetVolume(next.Sound.Volume)
	t.quakeSound.Store(next.Quake.Sound)
	if centerWide {
		t.Desk.Log("settings-changed", "")
		t.applySince(was)
	}
	if t.Drill {
		return nil
	}
	if err := config.Save(t.Config.Path, change); err != nil {
		return phrase.Errorf("%w: %w", ErrNotSaved, err)
	}
	t.Config.ForgetSecretsOf(was.Callee)
	return nil
}

// mayApply refuses what would disturb a call, and what a drill must not have.
func (t *Terminal) mayApply(next config.Config) error {
	was := t.Config
	newVoice := !reflect.DeepEqual(next.Voice, was.Voice)
	if t.Drill && (newVoice || !reflect.DeepEqual(next.Notify, was.Notify) || next.Records != was.Records) {
		return errNotInDrill
	}
	newDialogs := next.Center.ID != was.Center.ID || next.Callee.ViaHost != was.Callee.ViaHost || next.Callee.SwapCallBack != was.Callee.SwapCallBack
	for _, call := range t.Desk.Calls() {
		live := call.State() != session.Ended
		if live && newDialogs || newVoice && call.Voice != nil && (live || call.CallBack.Waiting()) {
			return ErrCallsOpen
		}
	}
	return nil
}

// applySince has each part take up the settings. A part whose own are as they were is not started again.
func (t *Terminal) applySince(was config.Config) {
	t.Desk.Reconfigure(t.sessionConfig())
	t.Maps.Configure(&t.Config)
	t.Triage.Load(&t.Config)
	t.Triage.LoadDictionary()
	t.Notifier.Configure(&t.Config)
	t.Upkeep.Configure(t.Config)
	if !reflect.DeepEqual(was.Voice, t.Config.Voice) {
		t.lineRuns.after(t.prepareVoice())
	}
	before, now := was.Quake, t.Config.Quake
	if before.Folder != now.Folder || before.SilentMinutes != now.SilentMinutes || !reflect.DeepEqual(was.QuakeRegions(), t.Config.QuakeRegions()) {
		t.restartQuakeWatch()
	}
}

func (t *Terminal) relink(next config.Config) error {
	switch {
	case next.Center.ID == t.Config.Center.ID && reflect.DeepEqual(next.Callee, t.Config.Callee):
		return nil
	case t.Drill, next.JointDrill():
		return ErrDrillLink
	case next.Callee.URL == "" && t.Config.Callee.URL == "": // it is still being set up
		return nil
	}
	link, err := next.Link()
	if err == nil {
		err = t.link.Reconfigure(link)
	}
	if err == nil {
		t.Desk.Linked()
	}
	return err
}

// LinkTest returns a test of the connection as change would leave it, to be run on another
// goroutine. A link that is up is its own test: a second one could draw the calls away from it.
func (t *Terminal) LinkTest(change func(*config.Config)) (func(context.Context) (client.Status, error), error) {
	next, err := t.changed(change)
	if err != nil {
		return nil, err
	}
	unchanged := reflect.DeepEqual(next.Callee, t.Config.Callee)
	switch current := t.Desk.Snapshot().Link; {
	case unchanged && current.Up:
		return func(context.Context) (client.Status, error) { return current, nil }, nil
	case !unchanged && t.Drill:
		return nil, ErrDrillLink
	case !unchanged && !t.MayManage():
		return nil, operators.ErrNeedsSupervisor
	case current.Up && t.Desk.Snapshot().HasLiveCall():
		return nil, ErrCallsOpen
	}
	link, err := next.Link()
	return func(ctx context.Context) (client.Status, error) { return client.Probe(ctx, link) }, err
}
