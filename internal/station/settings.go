package station

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/staff"
)

// The errors of Change and LinkTest that are not about a value.
var (
	ErrNotSaved  = errors.New("the change is in force, but could not be saved")
	ErrCallsOpen = errors.New("that cannot be done while a call is open")
	ErrDrillLink = errors.New("a connection cannot be changed to or from a drill's while Hinomi runs")
)

func (s *Station) changed(change func(*config.Config)) (config.Config, error) {
	next := s.Config.With(change)
	next.Tidy()
	next.ResolvePaths()
	return next, next.Check(func(key, problem string) error { return fmt.Errorf("%s: %s", key, problem) })
}

// Change applies a change to the settings at once, and saves it. Anyone may change the screen and
// the sound; the rest is subject to MayManage.
func (s *Station) Change(change func(*config.Config)) error {
	next, err := s.changed(change)
	if err != nil {
		return err
	}
	personal := s.Config.With(func(c *config.Config) { c.Screen, c.Sound = next.Screen, next.Sound })
	centerWide := !reflect.DeepEqual(personal, next)
	if centerWide && !s.MayManage() {
		return staff.ErrNeedsSupervisor
	}
	if err := s.relink(next); err != nil {
		return err
	}
	s.Config = next
	s.Host.SetVolume(next.Sound.Volume)
	s.quakeSound.Store(next.Quake.Sound)
	if centerWide {
		s.Desk.Log("settings-changed", "")
		s.Maps.configure(&s.Config)
		s.ReloadFiles()
		s.LoadDictionary()
	}
	if s.Drill {
		return nil
	}
	if err := config.Save(s.Config.Path, change); err != nil {
		return fmt.Errorf("%w: %w", ErrNotSaved, err)
	}
	return nil
}

func (s *Station) relink(next config.Config) error {
	moves := next.Center.ID != s.Config.Center.ID
	switch {
	case !moves && reflect.DeepEqual(next.Callee, s.Config.Callee):
		return nil
	case s.Drill, next.JointDrill():
		return ErrDrillLink
	case moves && s.Desk.Snapshot().HasLiveCall():
		return ErrCallsOpen
	}
	link, err := next.Link()
	if err == nil {
		err = s.link.Reconfigure(link)
	}
	if err == nil {
		s.Desk.SetCenter(next.Center.ID)
	}
	return err
}

// LinkTest returns a test of the connection as change would leave it, to be run on another
// goroutine. A link that is up is its own test: a second one could draw the calls away from it.
func (s *Station) LinkTest(change func(*config.Config)) (func(context.Context) (client.Status, error), error) {
	next, err := s.changed(change)
	if err != nil {
		return nil, err
	}
	unchanged := reflect.DeepEqual(next.Callee, s.Config.Callee)
	switch current := s.Desk.Snapshot().Link; {
	case unchanged && current.Up:
		return func(context.Context) (client.Status, error) { return current, nil }, nil
	case !unchanged && s.Drill:
		return nil, ErrDrillLink
	case !unchanged && !s.MayManage():
		return nil, staff.ErrNeedsSupervisor
	case current.Up && s.Desk.Snapshot().HasLiveCall():
		return nil, ErrCallsOpen
	}
	link, err := next.Link()
	return func(ctx context.Context) (client.Status, error) { return client.Probe(ctx, link) }, err
}
