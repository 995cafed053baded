package words

import (
	"cmp"
	"fmt"
	"time"

	"github.com/paulmach/orb/geo"

	"hinomi/session"
	"hinomi/session/wire"
)

// The limits of the warnings about a position. Lengths are in metres.
const (
	oldFix       = 5 * time.Minute
	chosenSlack  = 100 // a place that the caller chose has no accuracy, and is not exact
	farHouse     = 50
	farTown      = 1000
	oneIncident  = 200
	incidentBlur = 300 // the most that two calls' accuracies add to oneIncident
)

func metresBetween(a, b wire.Point) float64 { return geo.DistanceHaversine(PointOf(a), PointOf(b)) }

// Doubts returns the reasons not to trust a call's position, the gravest first.
func (l Lang) Doubts(call *session.Call, now time.Time) (doubts []string) {
	add := func(japanese, english, subject string) {
		doubts = append(doubts, "▲ "+fmt.Sprintf(l.T(japanese, english), subject))
	}
	if warning := l.notAtHome(call); warning != "" {
		doubts = append(doubts, warning)
	}
	fix := call.BestFix()
	if fix.Point == (wire.Point{}) {
		return doubts
	}
	if call.Scene != (session.Scene{}) {
		if metres := metresBetween(call.Scene.Point, fix.Point); metres > fix.Accuracy+oneIncident+incidentBlur {
			add("通報者の位置は、確定した現場から %s 離れています", "The caller is located %s from the confirmed scene", Distance(metres))
		}
		return doubts
	}
	if findingOf(call.Findings(), "place").Value == "elsewhere" {
		add("通報者は「%s」と答えています。住所を確かめてください", "The caller answered “%s”. Check the address", l.T("ちがう場所", "somewhere else"))
	}
	if stray := call.StrayFix(); stray.Point != (wire.Point{}) && metresBetween(stray.Point, fix.Point) > fix.Accuracy+chosenSlack {
		add(
			"%s 離れた測位は、古いか移動できない距離のため使っていません",
			"A fix %s away is not used: it is old or out of reach",
			Distance(metresBetween(stray.Point, fix.Point)),
		)
	}
	if metres := disagreement(call); metres > 0 {
		add("通報された位置どうしが %s 離れています", "The reported locations are %s apart", Distance(metres))
	}
	if fix.Accuracy > session.CoarseFix {
		add("位置が粗く、誤差は ±%s です", "The fix is coarse: ±%s", Distance(fix.Accuracy))
	}
	measured := fix.Provider != wire.Preset && fix.Provider != wire.Map && (call.Voice == nil || fix.Name == "")
	takenAt := cmp.Or(fix.Time(), call.RangAt)
	if measured && call.State() != session.Ended && now.Sub(takenAt) > oldFix {
		add("位置は %sのものです", "The fix is from %s", l.Ago(takenAt, now))
	}
	if metres := call.Place().NumberMetres; metres > farHouse {
		add("番地は %s 離れた地点のものです", "The number is that of a point %s away", Distance(float64(metres)))
	}
	if metres := call.Place().TownMetres; metres > farTown {
		add("町名は %s 離れた代表点のものです", "The town's name is that of a point %s away", Distance(float64(metres)))
	}
	return doubts
}

// disagreement returns the widest gap between reported locations that their accuracy does not
// explain, or 0. A caller may walk, so a live fix is held only against a place that they chose.
func disagreement(call *session.Call) (widest float64) {
	compare := func(a, b wire.Location) {
		if a.Point == (wire.Point{}) || b.Point == (wire.Point{}) {
			return
		}
		if metres := metresBetween(a.Point, b.Point); metres > cmp.Or(a.Accuracy, chosenSlack)+cmp.Or(b.Accuracy, chosenSlack) {
			widest = max(widest, metres)
		}
	}
	locations := call.Invitation.Locations[:min(len(call.Invitation.Locations), 20)]
	for i, location := range locations {
		for _, other := range locations[:i] {
			compare(location, other)
		}
		if location.Provider == wire.Preset || location.Provider == wire.Map {
			compare(location, call.BestFix())
		}
	}
	return widest
}

// SameIncident warns of the nearest other open call if it is close enough to be one incident, or returns "".
func (l Lang) SameIncident(call *session.Call, calls []*session.Call) (warning string) {
	here := call.Position()
	nearest := float64(oneIncident + incidentBlur)
	for _, other := range calls {
		there := other.Position()
		if other.ID == call.ID || other.State() == session.Ended || here == (session.Position{}) || there == (session.Position{}) ||
			other.Invitation.Test != call.Invitation.Test {
			continue
		}
		if metres := metresBetween(here.Point, there.Point); metres <= min(nearest, oneIncident+here.Accuracy+there.Accuracy) {
			nearest = metres
			warning = fmt.Sprintf(l.T("▲ 同じ事案の可能性：%s 先から %s の通報", "▲ May be one incident: %s away, %s is calling"), Distance(metres), l.Name(other))
		}
	}
	return warning
}
