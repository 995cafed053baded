package drill

import (
	"context"

	"hinomi/internal/config"
	"hinomi/internal/drilltown"
	"hinomi/session/wire"
)

const (
	answering = "kakuu"
	busy      = "shiken"
)

// Center is the invented center whose desk the drill rings.
func Center() config.Center {
	return config.Center{ID: "mihon", Name: "見本市消防局", Desk: "1番卓", Municipalities: []string{drilltown.City}}
}

// Neighbours are its neighbours: the first takes a transfer, and the second is always busy.
func Neighbours() []config.Neighbour {
	return []config.Neighbour{
		{ID: answering, Name: "架空市消防本部", Tel: "0300001119", Municipalities: []string{drilltown.Neighbour}},
		{ID: busy, Name: "試験町消防本部", Tel: "0300002119"},
	}
}

// actNeighbours plays the centers to which the call is transferred.
func (a actor) actNeighbours(ctx context.Context) {
	for {
		referral, open := await(ctx, a.dialog.Ended, a.dialog.Referrals)
		if !open {
			return
		}
		codes := []int{wire.NotFound}
		switch referral.To {
		case answering:
			codes = []int{wire.Trying, wire.Ringing, wire.Ringing, wire.OK}
		case busy:
			codes = []int{wire.Trying, wire.BusyHere}
		}
		for _, code := range codes {
			if !a.pause(ctx) {
				return
			}
			a.dialog.Relay(wire.StatusOf(code))
		}
		if referral.To == answering && a.pause(ctx) {
			a.dialog.SayFor(answering, Line{"架空市消防本部です。ここから引きつぎます。", "This is Kakuu Fire Department. We will take it from here."}.in(a.English))
		}
	}
}
