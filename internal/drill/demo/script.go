package demo

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"hinomi/internal/drill/local"
	"hinomi/internal/drill/player"
	"hinomi/internal/records/export"
	"hinomi/session"
	"hinomi/session/wire"
)

// playBothSides takes four calls through the window, and checks their records.
func (p *pilot) playBothSides(ctx context.Context, screenshot string, out io.Writer) error {
	arrest := p.playArrest()

	p.ring("chest_pain")
	ambulance := p.ringing()
	p.answer(ambulance)
	p.see("胸の痛み：", "Chest pain: ")
	p.ask(ambulance, "Alt+1")
	p.ask(ambulance, "Alt+1")
	p.see("出動できます", "A crew can go")
	p.write("玄関の鍵は開いていますか？")
	p.press("Alt+O", "Alt+Y")
	p.see("げんかん", "げんかん")
	p.ring("kitchen_fire")
	fire := p.ringing()
	p.see("見本 花子", "見本 花子")
	p.awaitCall(ambulance, "the messages to be read", func(call *session.Call) bool { return call.Unread == 0 || !p.window.Active() })
	p.await("the map", func() bool { return p.Maps.Pane.Settled() })
	p.screenshot(screenshot)
	p.ask(ambulance, "Ctrl+Enter")
	p.press("F4", "F3")
	p.write(player.Neighbours()[0].ID)
	p.press("Ctrl+Enter")
	p.write(local.InventedPIN)
	p.press("Ctrl+Enter")
	p.see("三者で会話", "three-way")
	p.press("F12", "F12")

	p.answer(fire)
	p.ask(fire, "Alt+1")
	p.see("クリックで拡大", "Click to enlarge")
	p.press("F12", "F12", "F5")
	returned := p.ringing()
	p.answer(returned)
	p.awaitCall(returned, "the kind of call", func(call *session.Call) bool { return len(call.Findings()) > 0 && call.Findings()[0].Value != "" })
	p.see("以前の会話を上に", "The earlier chat is shown")
	p.press("F12", "F12")

	printer := export.New(p.Config, &p.Journal.Reader, p.Maps.Atlas).Printer
	for _, check := range []struct {
		id    string
		right func(*session.Call) bool
	}{
		{arrest, func(call *session.Call) bool {
			urgency, _ := call.Urgency()
			return urgency == session.Critical && !call.DispatchedAt().IsZero() && sent(call, "cpr_2") && call.CrewThere()
		}},
		{ambulance, func(call *session.Call) bool {
			transfer := call.LastTransfer()
			return findingsOf(call) == "typed_chest_pain=chest_pain place=building address=" &&
				transfer.Stage == session.Done && transfer.ApprovedBy == local.InventedSupervisor
		}},
		{fire, func(call *session.Call) bool {
			return call.CallBack.Stage == session.Done && slices.ContainsFunc(call.Chat, func(line session.Line) bool { return line.Photo.Size > 0 })
		}},
		{returned, func(call *session.Call) bool {
			return call.Invitation.Service == wire.Returning && findingsOf(call) == "kind=fire"
		}},
	} {
		var recorded *session.Call
		p.await("the right record of "+check.id, func() bool {
			recorded, _ = p.Journal.Call(ctx, check.id)
			return recorded != nil && recorded.Outcome == session.Completed && check.right(recorded)
		})
		if p.err != nil {
			return p.err
		}
		fmt.Fprintln(out, printer.Text(recorded))
	}
	if screenshot != "" {
		fmt.Fprintln(out, "Screenshot:", screenshot)
	}
	return nil
}

// playArrest takes a cardiac arrest from the ring to the crew's arrival, with Alt+1 and one dispatch. It returns the Call-ID.
func (p *pilot) playArrest() (id string) {
	const mostCards = 200
	p.ring("cardiac_arrest")
	id = p.ringing()
	p.answer(id)
	p.ask(id, "Alt+1")
	p.see("出動できます", "A crew can go")
	p.press("Ctrl+D")
	p.see("出動指令の内容", "What is handed over")
	p.press("Ctrl+Enter")
	for range mostCards {
		if p.err != nil || sent(p.Desk.Snapshot().Call(id), "goodbye") {
			break
		}
		p.press("Alt+1")
		p.awaitCall(id, "the caller's answer", func(call *session.Call) bool { return !lastCardIsOpen(call) })
	}
	p.see("最優先", "CRITICAL")
	p.press("F12", "F12")
	return id
}

func sent(call *session.Call, cardID string) bool {
	return slices.ContainsFunc(call.Chat, func(line session.Line) bool { return line.Card != nil && line.Card.ID == cardID })
}

func lastCardIsOpen(call *session.Call) (open bool) {
	for _, line := range call.Chat {
		if line.Card != nil {
			open = len(line.Options) > 0 && line.Chosen == 0
		}
	}
	return open
}

func findingsOf(call *session.Call) string {
	var all []string
	for _, finding := range call.Findings() {
		all = append(all, finding.Key+"="+finding.Value)
	}
	return strings.Join(all, " ")
}
