package session

import (
	"cmp"
	"slices"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/session/wire"
)

// How fixes are weighed. Lengths are in metres, and speeds in metres a second.
const (
	topSpeed     = 85  // a Shinkansen's
	walkingSpeed = 2   // at which a fix loses its accuracy as it ages
	reachSlack   = 100 // for fixes that claim more than they know
	// The INVITE does not date its locations, which may be this old.
	invitedFixAge = 30 * time.Second
	// A fix that is dated this long before the call is one that the phone had kept.
	staleFixAge = time.Minute

	// Fixes that agree with each other, and not with the one in use, win when they are at least
	// leastVotes and more than bore that one out. No more than mostVotes are ever needed.
	leastVotes, mostVotes = 3, 10
)

// timedFix is a location with when it was taken, by our clock.
type timedFix struct {
	wire.Location
	at      time.Time
	ahead   bool // its date is in the future, so at is when it arrived
	invited bool // it came with the INVITE
}

// fixes chooses among a call's locations as they arrive.
type fixes struct {
	best    timedFix
	support int      // the fixes that have borne best out
	rival   timedFix // the latest that was set aside
	votes   int      // the fixes in a row that were set aside and agree with rival
}

// BestFix returns the reported location to go by: the best by age and accuracy, of those that the
// caller can have reached. It is the zero Location if none has coordinates.
func (c *Call) BestFix() wire.Location {
	if c.fixes.best.Point == (wire.Point{}) {
		return c.LatestFix()
	}
	return c.fixes.best.Location
}

// StrayFix returns the last fix to arrive if it has been set aside as out of reach or out of date, or else the zero Location.
func (c *Call) StrayFix() wire.Location { return c.fixes.rival.Location }

// Way returns the live fixes, oldest first, but for those that are out of reach of the one in use.
func (c *Call) Way() []wire.Location {
	best := c.fixes.best
	best.at = cmp.Or(best.Time(), best.at)
	best.ahead = false
	return slices.DeleteFunc(slices.Clone(c.Track), func(fix wire.Location) bool {
		return best.Point != (wire.Point{}) && !c.Drill && !reachable(best, timedFix{Location: fix, at: fix.Time()})
	})
}

// firstFix takes the INVITE's first location (9.7), unless that is coarse and a later one was measured far better.
func firstFix(locations []wire.Location, at time.Time) fixes {
	var best timedFix
	for _, location := range locations {
		fix := timedFix{Location: location, at: at, invited: true}
		better := fix.measured() && best.radius() > CoarseFix && 3*fix.radius() <= best.radius()
		if location.Point != (wire.Point{}) && (best.Point == (wire.Point{}) || better) {
			best = fix
		}
	}
	return fixes{best: best}
}

// timed dates a live fix that arrived at a time.
func (d *dialog) timed(fix wire.Location, arrived time.Time) timedFix {
	taken := d.byOurClock(fix.Time())
	if fix.Time().IsZero() || taken.After(arrived) {
		return timedFix{Location: fix, at: arrived, ahead: !fix.Time().IsZero()}
	}
	return timedFix{Location: fix, at: taken}
}

// add weighs a live fix, and reports whether it is now the one in use. In a drill the caller may be anywhere at once.
func (f *fixes) add(fix timedFix, drill bool) bool {
	best := f.best
	stale := best.invited && best.at.Sub(fix.at) > staleFixAge
	if best.Point != (wire.Point{}) && (stale || !drill && !reachable(best, fix)) {
		return f.setAside(fix)
	}
	f.rival, f.votes = timedFix{}, 0
	f.support++
	older := !best.invited && fix.since(best) < 0
	if best.Point == (wire.Point{}) || !older && supersedes(fix, best) || older && !supersedes(best, fix) {
		f.best = fix
	}
	return f.best == fix
}

// setAside lets enough fixes that agree outvote the one in use, which may itself have been the wrong one.
func (f *fixes) setAside(fix timedFix) (outvoted bool) {
	if f.votes > 0 && !reachable(f.rival, fix) {
		f.votes = 0
	}
	f.rival = fix
	f.votes++
	if f.votes < min(max(leastVotes, f.support+1), mostVotes) {
		return false
	}
	*f = fixes{best: fix, support: f.votes}
	return true
}

// supersedes reports whether a newer fix is better than an older: about as good, given the time that
// has passed, or far enough away to show that the caller has moved.
func supersedes(newer, older timedFix) bool {
	aged := 1.5*older.radius() + walkingSpeed*max(0, newer.since(older).Seconds())
	return newer.radius() <= aged || metresBetween(newer, older) > 2*(newer.radius()+older.radius())
}

// reachable reports whether one person can have been at both. A place that was chosen says nothing of where the phone is.
func reachable(a, b timedFix) bool {
	between := b.since(a).Abs()
	if a.invited {
		between += invitedFixAge
	}
	return !a.measured() || !b.measured() || metresBetween(a, b) <= topSpeed*between.Seconds()+2*(a.radius()+b.radius())+reachSlack
}

// since returns how long after other the fix was taken. Two fixes by one fast clock are compared by that clock.
func (f timedFix) since(other timedFix) time.Duration {
	if f.ahead && other.ahead {
		return f.Time().Sub(other.Time())
	}
	return f.at.Sub(other.at)
}

func (f timedFix) measured() bool {
	return f.Provider != wire.Preset && f.Provider != wire.Map && f.Provider != CivicProvider
}

// radius is the fix's accuracy, or what is usual for its kind where none is given.
func (f timedFix) radius() float64 {
	switch {
	case f.Accuracy > 0:
		return f.Accuracy
	case f.Provider == wire.Network:
		return 1000
	}
	return 50
}

func metresBetween(a, b timedFix) float64 {
	return geo.DistanceHaversine(orb.Point{a.Longitude, a.Latitude}, orb.Point{b.Longitude, b.Latitude})
}
