package member

import (
	"cmp"
	"slices"
	"time"

	"hinomi/internal/hub"
	"hinomi/session"
	"hinomi/storage"
)

// View is the room at one moment. It is never changed. A nil View is that of a desk with no hub, and has nothing.
type View struct {
	Self      string
	Addresses []string
	Connected bool
	CaughtUp  bool      // and the other desks' calls are up to date
	AwaySince time.Time // while it is not connected
	Fault     error
	Desks     []DeskState
	Editions  []hub.Edition

	copies map[string][]storage.Copy // by Call-ID
}

// Presence is whether a desk can be heard.
type Presence int

// The presences.
const (
	Unknown Presence = iota // this desk has not been listening
	Present
	Off    // it has been quit, or has not been heard since this desk started
	Silent // it has stopped without a word
)

// DeskState is a desk of the center, with its last pulse.
type DeskState struct {
	hub.Pulse
	ID       string
	Listed   bool // it is neither revoked nor a wall screen
	Presence Presence
	HeardAt  time.Time
	BrokenAt time.Time // when its journal did not follow from what the center had; usually zero
}

// Desk returns the zero DeskState for one that is not known.
func (v *View) Desk(id string) DeskState {
	if index := slices.IndexFunc(v.Desks, func(d DeskState) bool { return d.ID == id }); index >= 0 {
		return v.Desks[index]
	}
	return DeskState{}
}

// Silent returns the desks that have stopped without a word.
func (v *View) Silent() []DeskState {
	if v == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(v.Desks), func(d DeskState) bool { return !d.Listed || d.Presence != Silent })
}

func isSame(a, b *session.Call) bool {
	return session.WireID(a.ID) == session.WireID(b.ID) && a.CallerKey() == b.CallerKey() && a.RangAt.Sub(b.RangAt).Abs() < session.SameRing
}

// twins returns the other desks' copies of a call, the one that rang nearest in time for each desk.
func (v *View) twins(call *session.Call) (twins []storage.Copy) {
	all := v.copies[session.WireID(call.ID)]
	for _, c := range all {
		isNearer := func(other storage.Copy) bool {
			return other.Desk == c.Desk && other.Call.RangAt.Sub(call.RangAt).Abs() < c.Call.RangAt.Sub(call.RangAt).Abs()
		}
		endedBefore := c.Call.State() == session.Ended && call.RangAt.Sub(c.Call.EndedAt) > clockSlack
		if isSame(c.Call, call) && !endedBefore && !slices.ContainsFunc(all, isNearer) {
			twins = append(twins, c)
		}
	}
	slices.SortFunc(twins, func(a, b storage.Copy) int { return cmp.Compare(a.ID, b.ID) })
	return twins
}

// A copy that had ended this long before a call rang here is of an earlier call under the same Call-ID, or of a desk whose
// clock is wrong. Either way it is no proof.
const clockSlack = time.Second

// deedIn returns what a desk has itself done about a call, or "". An answer counts only once the gateway has confirmed it.
func deedIn(call *session.Call) session.Deed {
	switch stage := call.CallBack.Stage; {
	case !call.AnsweredAt.IsZero() && call.Confirmed:
		return session.AnsweredThere
	case !call.AnsweredAt.IsZero() || call.State() != session.Ended || call.Unnoticed:
		return ""
	case stage != "" && stage != session.Rejected:
		return session.CalledBackThere
	case call.Elsewhere.Did == session.FellSilentThere, call.Elsewhere.Did == "" && call.Outcome != session.Declined:
		return session.AcknowledgedThere
	}
	return ""
}

// Answered returns the copy of the other desk that answered a call. Its Call is nil if none did.
func (v *View) Answered(call *session.Call) (best storage.Copy) {
	if v == nil {
		return best
	}
	isLive := func(c storage.Copy) bool {
		return c.Call.State() == session.Talking && v.Desk(c.Desk).Presence == Present
	}
	isBetter := func(c storage.Copy) bool {
		return best.Call == nil || isLive(c) || !isLive(best) && len(c.Call.Chat) > len(best.Call.Chat)
	}
	for _, c := range v.twins(call) {
		if deedIn(c.Call) == session.AnsweredThere && isBetter(c) {
			best = c
		}
	}
	return best
}

// verdict says what another desk has done about a call that stopped ringing here, if that is news. In any doubt it has none.
func (v *View) verdict(call *session.Call) (verdict session.Elsewhere, isNew bool) {
	if call.State() != session.Ended || !call.AnsweredAt.IsZero() || !v.CaughtUp {
		return verdict, false
	}
	if taken := v.Answered(call); taken.Call != nil {
		desk := v.Desk(taken.Desk)
		verdict = session.Elsewhere{Desk: desk.Name, Did: session.AnsweredThere}
		isOpen := taken.Call.State() == session.Talking
		switch {
		case isOpen && desk.Presence == Unknown:
			return verdict, false
		case !isOpen && call.Elsewhere.Did == session.FellSilentThere && call.CallBack.Stage != "":
			return verdict, false
		case !isOpen || desk.Presence == Present:
			return verdict, call.Elsewhere.Did != verdict.Did
		case call.Elsewhere.Did == "" || call.Elsewhere.Did == session.AnsweredThere:
			return session.Elsewhere{Desk: desk.Name, Did: session.FellSilentThere}, true
		}
	}
	if !call.Unnoticed || call.CallBack.Stage != "" { // a call-back that has failed here is this desk's to see to
		return verdict, false
	}
	for _, c := range v.twins(call) {
		did := deedIn(c.Call)
		knewAsMuch := call.Elsewhere.Did != session.FellSilentThere || c.Call.Elsewhere.Did == session.FellSilentThere
		if did != "" && did != session.AnsweredThere && knewAsMuch {
			return session.Elsewhere{Desk: v.Desk(c.Desk).Name, Did: did}, true
		}
	}
	return verdict, false
}

// Live is a call that is ringing or open somewhere in the center.
type Live struct {
	Call *session.Call
	Desk string // that has it; "" while it rings
}

// Live returns each once, oldest first. own is this desk's calls.
func (v *View) Live(own []*session.Call) (live []Live) {
	if v == nil {
		return nil
	}
	var all []storage.Copy
	for _, call := range own {
		all = append(all, storage.Copy{Desk: v.Self, Call: call})
	}
	for _, copies := range v.copies {
		all = append(all, copies...)
	}
	listed := map[string]bool{} // by Call-ID
	for _, c := range all {
		if c.Call.State() == session.Talking && !v.isLeftOver(c, all) {
			listed[c.Call.ID] = true
			live = append(live, Live{c.Call, c.Desk})
		}
	}
	slices.SortFunc(all, func(a, b storage.Copy) int {
		return cmp.Or(a.Call.RangAt.Compare(b.Call.RangAt), cmp.Compare(a.Desk, b.Desk))
	})
	for _, c := range all {
		if c.Call.State() == session.Ringing && !listed[c.Call.ID] && (c.Desk == v.Self || v.Desk(c.Desk).Presence == Present) {
			listed[c.Call.ID] = true
			live = append(live, Live{Call: c.Call})
		}
	}
	slices.SortFunc(live, func(a, b Live) int { return cmp.Or(a.Call.RangAt.Compare(b.Call.RangAt), cmp.Compare(a.Desk, b.Desk)) })
	return live
}

// isLeftOver reports whether an open copy is only the last word of a desk that is gone, about a call that has since been seen to.
func (v *View) isLeftOver(open storage.Copy, all []storage.Copy) bool {
	isSeenTo := func(c storage.Copy) bool {
		wasTaken := deedIn(c.Call) == session.AnsweredThere || c.Call.Elsewhere.Did == session.FellSilentThere && !c.Call.Unnoticed
		return c.Call.State() == session.Ended && isSame(c.Call, open.Call) && wasTaken
	}
	isGone := open.Desk != v.Self && slices.Contains([]Presence{Off, Silent}, v.Desk(open.Desk).Presence)
	return isGone && slices.ContainsFunc(all, isSeenTo)
}

// Others returns the calls that are open at the other desks.
func (v *View) Others() (calls []*session.Call) {
	if v == nil {
		return nil
	}
	for _, copies := range v.copies {
		for _, c := range copies {
			if c.Call.State() == session.Talking {
				calls = append(calls, c.Call)
			}
		}
	}
	slices.SortFunc(calls, func(a, b *session.Call) int { return cmp.Compare(a.ID, b.ID) })
	return calls
}
