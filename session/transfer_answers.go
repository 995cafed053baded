package session

import (
	"slices"
	"strings"
	"time"

	"hinomi/session/wire"
)

// A NOTIFY about a transfer does not name the center (7.8.3). While two transfers overlap, an answer
// is therefore credited to neither, until the other answers or a message in the chat shows whose it was.

// referral is what the protocol needs to know of one transfer.
type referral struct {
	cseq    uint32
	refused bool // by the Caller, so that the other center was never rung
}

// transferMoved is a response to our REFER, a NOTIFY about it, or the lack of both.
type transferMoved struct {
	Key     string      `json:"key,omitempty"`
	Stage   Stage       `json:"stage"`
	Status  wire.Status `json:"status"`
	Number  int         `json:"number,omitempty"`  // of the transfer, from 1; 0 for the last
	Refused bool        `json:"refused,omitempty"` // Status is the Caller's refusal of the REFER
	Cleared bool        `json:"cleared,omitempty"` // the transfer was Unclear, and takes Status from the unclaimed answers
}

func (transferMoved) kind() string { return "transfer-moved" }
func (f transferMoved) apply(d *dialog, at time.Time) {
	d.seen[f.Key] = struct{}{}
	index, last := f.Number-1, len(d.call.Transfers)-1
	if f.Number == 0 {
		index = last
	}
	if index < 0 || index > last {
		return
	}
	if index == last {
		d.drop(wire.Refer)
	}
	if claimed := slices.Index(d.unclaimed, f.Status); f.Cleared && claimed >= 0 {
		d.unclaimed = slices.Delete(d.unclaimed, claimed, claimed+1)
	}
	if f.Cleared || f.Refused || d.call.Transfers[index].advancesTo(f.Stage) {
		d.referrals[index].refused = f.Refused
		d.moveTransfer(index, f.Stage, f.Status, at)
	}
}

// transferUnclear is a final answer that any of several transfers may have had.
type transferUnclear struct {
	Key     string      `json:"key"`
	Status  wire.Status `json:"status"`
	Numbers []int       `json:"numbers"`
}

func (transferUnclear) kind() string { return "transfer-unclear" }
func (f transferUnclear) apply(d *dialog, at time.Time) {
	d.seen[f.Key] = struct{}{}
	d.unclaimed = append(d.unclaimed, f.Status)
	shown := f.Status
	if taken := slices.IndexFunc(d.unclaimed, succeeded); taken >= 0 {
		shown = d.unclaimed[taken]
	}
	for _, number := range f.Numbers {
		if number >= 1 && number <= len(d.call.Transfers) {
			d.moveTransfer(number-1, Unclear, shown, at)
		}
	}
}

func (d *dialog) moveTransfer(index int, stage Stage, status wire.Status, at time.Time) {
	transfer := d.call.Transfers[index]
	if transfer.Stage == stage && transfer.Status == status {
		return
	}
	transfer.Stage = stage
	transfer.Status = status
	transfer.Since = at
	d.call.Transfers[index] = transfer
	if stage == Rejected {
		d.call.Unread++
		d.call.Unnoticed = d.call.Unnoticed || d.call.State() == Ended && !d.call.HandedOver()
	}
	d.addLine(Line{Kind: TransferLine, At: at, Transfer: &transfer})
}

// advancesTo lets no delayed frame take a transfer back. An answer that comes after we had given
// up still counts, as does a center that joins after one of its desks has refused.
func (p Progress) advancesTo(next Stage) bool {
	switch p.Stage {
	case Requested:
		return true
	case Accepted:
		return next != Accepted
	case Alerting:
		return next == Done || next == Rejected
	case Rejected:
		return next == Done || p.Status.Code == 0
	default:
		return false
	}
}

// transfersWhere returns the numbers, from 1, of the transfers that match and for which a center may have been rung.
func (d *dialog) transfersWhere(matches func(Transfer) bool) (numbers []int) {
	for i, transfer := range d.call.Transfers {
		repeated := transfer.Stage != Unclear && d.call.askedAgain(i) && !d.referrals[len(d.referrals)-1].refused
		if matches(transfer) && !d.referrals[i].refused && !repeated {
			numbers = append(numbers, i+1)
		}
	}
	return numbers
}

// onReferNotice takes another center's response, relayed by the Caller.
func (t *Terminal) onReferNotice(d *dialog, status wire.Status, key string) {
	stage := stageOf(status)
	open := d.transfersWhere(func(tr Transfer) bool { return tr.Waiting() || tr.Stage == Rejected && tr.Status.Code == 0 })
	if rung := d.transfersWhere(func(Transfer) bool { return true }); len(open) == 0 && len(rung) > 0 {
		open = rung[len(rung)-1:]
	}
	switch {
	case len(open) == 1:
		t.record(d, transferMoved{Key: key, Stage: stage, Status: status, Number: open[0]})
	case len(open) > 1 && status.Code >= wire.OK:
		t.record(d, transferUnclear{key, status, open})
		t.clearUp(d)
	}
}

func stageOf(status wire.Status) Stage {
	switch {
	case status.Code < wire.Ringing:
		return Accepted
	case status.Code < wire.OK:
		return Alerting
	case succeeded(status):
		return Done
	}
	return Rejected
}

// onNeighbourSpoke takes a center's live message as proof that an unclaimed 200 was that center's.
func (t *Terminal) onNeighbourSpoke(d *dialog, center string) {
	theirs := d.transfersWhere(func(tr Transfer) bool { return tr.Stage == Unclear && strings.EqualFold(tr.To, center) })
	if taken := slices.IndexFunc(d.unclaimed, succeeded); taken >= 0 && len(theirs) > 0 {
		t.record(d, transferMoved{Stage: Done, Status: d.unclaimed[taken], Number: theirs[0], Cleared: true})
	}
	t.clearUp(d)
}

// clearUp settles the Unclear transfers once no doubt is left: every answer has been claimed, or each has had one and all are alike.
func (t *Terminal) clearUp(d *dialog) {
	unclear := d.transfersWhere(func(tr Transfer) bool { return tr.Stage == Unclear })
	if len(d.unclaimed) == 0 {
		for _, number := range unclear {
			t.record(d, transferMoved{Stage: Accepted, Number: number, Cleared: true})
		}
		return
	}
	differs := func(status wire.Status) bool { return succeeded(status) != succeeded(d.unclaimed[0]) }
	if len(d.unclaimed) < len(unclear) || slices.ContainsFunc(d.unclaimed, differs) {
		return
	}
	for _, number := range unclear {
		t.record(d, transferMoved{Stage: stageOf(d.unclaimed[0]), Status: d.unclaimed[0], Number: number, Cleared: true})
	}
}

func (t *Terminal) onReferResponse(d *dialog, frame wire.Frame) {
	index := slices.IndexFunc(d.referrals, func(r referral) bool { return r.cseq == frame.CSeq.Number })
	if index < 0 {
		return
	}
	transfer := d.call.Transfers[index]
	accepted := succeeded(frame.Status)
	moved := transferMoved{Stage: Accepted, Status: frame.Status, Number: index + 1}
	if !accepted {
		moved.Stage, moved.Refused = Rejected, true
	}
	if !transfer.advancesTo(moved.Stage) && transfer.Stage != Unclear {
		return
	}
	if accepted && transfer.Stage == Unclear && !d.awaits(frame.CSeq) {
		return
	}
	t.record(d, moved)
	t.clearUp(d)
	t.judgeDialog(d, frame.Status)
}

// awaits reports whether a request of ours is still being repeated.
func (d *dialog) awaits(cseq wire.CSeq) bool {
	return slices.ContainsFunc(d.pending, func(p pending) bool { return p.CSeq == cseq.Number && p.Method == cseq.Method })
}
