package server

import (
	"io"
	"slices"
	"testing"

	"hinomi/internal/testkit/browser"
	"hinomi/session"
	"hinomi/session/wire"
)

// With "go test -artifacts" this keeps a picture of each flow as its caller sees it.
func TestEveryCardFitsThePhonePageAndItsAnswersCanBeTapped(t *testing.T) {
	t.Parallel()
	server := start(t, io.Discard)
	d, phone := connect(t, server, "mihon"), browser.Open(t, server.Site.Phones[0].URL())
	phone.Await("どうしましたか")
	phone.Tap("[value=fire]")
	phone.Tap("#dial")
	call := d.answer()
	var flows []string
	for _, card := range d.Triage.Deck().Cards {
		if !slices.Contains(flows, card.Flow) {
			flows = append(flows, card.Flow)
		}
	}
	for _, flow := range flows {
		phone.MustEval(`() => document.getElementById("chat").replaceChildren()`)
		for _, card := range d.Triage.Deck().Cards {
			if card.Flow != flow {
				continue
			}
			message := d.Triage.Deck().Message(card, d.Desk.Snapshot().Call(call.ID))
			must(t, d.Desk.Say(call.ID, message))
			phone.MustWait(`text => [...document.querySelectorAll("#chat li:last-child p")].some(p => {
				const plain = p.cloneNode(true);
				plain.querySelectorAll("rt").forEach(reading => reading.remove());
				return plain.textContent === text;
			})`, wire.WithoutRuby(message.Text))
			if len(card.Answers) == 0 {
				continue
			}
			phone.MustEval(`() => document.querySelector("#chat li:last-child button:last-child").click()`)
			d.await("the last answer to "+card.ID, func(c *session.Call) bool {
				return slices.ContainsFunc(c.Chat, func(l session.Line) bool {
					return l.Card != nil && l.Card.ID == card.ID && l.Chosen == len(message.Options)
				})
			})
			phone.MustWait(`() => document.querySelector("#chat li:last-child").className === "mine"`)
		}
		phone.Await("")
		phone.MustSetViewport(375, 400+phone.MustEval(`() => document.getElementById("chat").scrollHeight`).Int(), 1, true)
		phone.Keep("flow-" + flow)
		phone.MustSetViewport(375, 667, 1, true)
	}
}
