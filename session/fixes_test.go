package session

import (
	"testing"
	"time"

	"hinomi/session/wire"
)

// fix sends a live GPS fix of call "a" that was taken so long ago.
func (b *bench) fix(latitude, accuracy float64, age time.Duration) {
	fix := wire.Location{Provider: wire.GPS, Point: wire.Point{Latitude: latitude, Longitude: 135}, Accuracy: accuracy}
	b.receive(b.notice("a", 3, wire.Content{Type: wire.LiveLocation, Fix: fix.TakenAt(b.now.Add(-age))}))
}

// A thousandth of a degree of latitude is 111 m.
func TestThePositionInUseIsTheBestThatTheCallerCanHaveReached(t *testing.T) {
	later := func(b *bench) { b.wait(5 * time.Second) }
	for name, c := range map[string]struct {
		play  func(b *bench)
		want  float64
		stray bool
	}{
		"a step":                    {func(b *bench) { b.fix(34.0001, 20, 0) }, 34.0001, false},
		"a coarse fix on top":       {func(b *bench) { b.fix(34.005, 1500, 0) }, 34, false},
		"a coarse fix much later":   {func(b *bench) { b.wait(15 * time.Minute); b.fix(34.005, 1500, 0) }, 34.005, false},
		"a coarse fix after a ride": {func(b *bench) { b.wait(2 * time.Minute); b.fix(34.02, 400, 0) }, 34.02, false},
		"another city":              {func(b *bench) { b.fix(35.5, 5, 0) }, 34, true},
		"back from another city":    {func(b *bench) { b.fix(35.5, 5, 0); later(b); b.fix(34.0002, 20, 0) }, 34.0002, false},
		"kept from this morning":    {func(b *bench) { b.fix(34.02, 5, 3*time.Hour) }, 34, true},
		"overtaken":                 {func(b *bench) { b.fix(34.0002, 20, 0); b.fix(34.0001, 20, 4*time.Second) }, 34.0002, false},
		"overtaken by a coarse one": {func(b *bench) {
			b.wait(time.Minute)
			b.fix(34.003, 120, 0)
			b.fix(34.0025, 5, 4*time.Second)
		}, 34.0025, false},
		"one dated tomorrow": {func(b *bench) { b.fix(34.0001, 20, -24*time.Hour); later(b); b.fix(34.0002, 20, 0) }, 34.0002, false},
		"the first was the wrong one": {func(b *bench) {
			for _, latitude := range []float64{35.5, 35.5001, 35.5002} {
				later(b)
				b.fix(latitude, 10, 0)
			}
		}, 35.5002, false},
		"three jumps against many steps": {func(b *bench) {
			for _, latitude := range []float64{34.0001, 34.0002, 34.0003, 34.0004, 35.5, 35.5001, 35.5002} {
				later(b)
				b.fix(latitude, 10, 0)
			}
		}, 34.0004, true},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, Config{})
			invite := b.frame("a", 1, wire.Invite)
			invite.Invitation.Locations = []wire.Location{{Provider: wire.GPS, Point: wire.Point{Latitude: 34, Longitude: 135}, Accuracy: 20}}
			b.receive(invite)
			b.answer("a")
			later(b)
			c.play(b)
			is(t, "latitude", b.call("a").Position().Latitude, c.want)
			for _, fix := range b.call("a").Way() {
				is(t, "the way keeps to one city", fix.Latitude > 35, c.want > 35)
			}
			is(t, "a fix is set aside", b.call("a").StrayFix() != wire.Location{}, c.stray)
		})
	}
}

func TestOfTheInvitesLocationsTheFirstIsUsedUnlessItIsCoarse(t *testing.T) {
	for accuracy, want := range map[float64]wire.Provider{50: wire.GPS, 2000: wire.Network} {
		call := Call{fixes: firstFix([]wire.Location{
			{Provider: wire.GPS, Point: wire.Point{Latitude: 34, Longitude: 135}, Accuracy: accuracy},
			{Provider: wire.Network, Point: wire.Point{Latitude: 34.001, Longitude: 135}, Accuracy: 15},
		}, epoch)}
		is(t, "provider", call.BestFix().Provider, want)
	}
}
