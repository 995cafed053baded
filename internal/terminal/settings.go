package terminal

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/terminal/operators"
)

// The errors of Change and LinkTest that are not about a value.
var (
	ErrNotSaved  = errors.New("the change is in force, but could not be saved")
	ErrCallsOpen = errors.New("that cannot be done while a call is open")
	ErrDrillLink = errors.New("a connection cannot be changed to or from a drill's while Hinomi runs")
)

func (t *Terminal) changed(change func(*config.Config)) (config.Config, error) {
	next := t.Config.With(change)
	next.Tidy()
	next.ResolvePaths()
	return next, next.Check(func(key, problem string) error { return fmt.Errorf("%s: %s", key, problem) })
}

// Change applies a change to the settings at once, and saves it. Anyone may change the screen and
// the sound; the rest is subject to MayManage.
func (t *Terminal) Change(change func(*config.Config)) error {
	next, err := t.changed(change)
	if err != nil {
		return err
	}
	personal := t.Config.With(func(c *config.Config) { c.Screen, c.Sound = next.Screen, next.Sound })
	centerWide := !reflect.DeepEqual(personal, next)
	if centerWide && !t.MayManage() {
		return operators.ErrNeedsSupervisor
	}
	if err := t.relink(next); err != nil {
		return err
	}
	t.Config = next
	t.Speaker.SetVolume(next.Sound.Volume)
	t.quakeSound.Store(next.Quake.Sound)
	if centerWide {
		t.Desk.Log("settings-changed", "")
		t.Maps.Configure(&t.Config)
		t.Triage.Load(&t.Config)
		t.Triage.LoadDictionary()
	}
	if t.Drill {
		return nil
	}
	if err := config.Save(t.Config.Path, change); err != nil {
		return fmt.Errorf("%w: %w", ErrNotSaved, err)
	}
	return nil
}

func (t *Terminal) relink(next config.Config) error {
	moves := next.Center.ID != t.Config.Center.ID
	switch {
	case !moves && reflect.DeepEqual(next.Callee, t.Config.Callee):
		return nil
	case t.Drill, next.JointDrill():
		return ErrDrillLink
	case moves && t.Desk.Snapshot().HasLiveCall():
		return ErrCallsOpen
	}
	link, err := next.Link()
	if err == nil {
		err = t.link.Reconfigure(link)
	}
	if err == nil {
		t.Desk.SetCenter(next.Center.ID)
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
