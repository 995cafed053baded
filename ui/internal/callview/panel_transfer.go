package callview

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"hinomi/internal/config"
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/view"
)

// transferForm takes the center, the memo and any approval.
type transferForm struct {
	panelBase
	aside *aside

	editor.Form
	query, memo, supervisor, pin editor.Editor
	list                         draw.List
	found                        []config.Neighbour
	needsApproval                bool
	problem                      string
}

func newTransferForm(base panelBase, kept *aside) *transferForm {
	p := &transferForm{panelBase: base, aside: kept, needsApproval: base.do.NeedsApproval()}
	p.query.Limit = 60
	p.memo.Limit = wire.MaxMemo
	p.supervisor.Limit = 60
	p.pin.Limit = 12
	p.memo.OnFull = func() {
		p.problem = p.T("申し送りは 128 文字までです", "The memo has room for 128 characters")
	}
	p.memo.Reset(cmp.Or(p.aside.memo, words.ReferMemo(p.call)))
	p.memo.OnChange = func() {
		p.aside.memo = p.memo.Text()
		p.aside.save()
	}
	p.pin.Mask = editor.MaskAll
	if supervisors, _ := p.do.Supervisors(); len(supervisors) > 0 {
		p.supervisor.Reset(supervisors[0])
	}
	p.query.OnChange = func() {
		p.found = findCenters(p.Config, p.query.Text())
		p.problem = ""
		// With several to choose from, nothing is chosen until the dispatcher has said which.
		p.list.Choose(-1)
		if len(p.found) == 1 || len(p.found) > 0 && p.found[0].ID == textfold.Fold(strings.TrimSpace(p.query.Text())) {
			p.list.Choose(0)
		}
	}
	p.query.OnChange()
	if place := p.call.Place(); !place.Ours && place.Center != "" {
		p.list.Choose(slices.IndexFunc(p.found, func(n config.Neighbour) bool { return n.ID == place.Center }))
	}
	return p
}

// findCenters also offers an identifier that is not listed, as any center can be transferred to.
func findCenters(settings *config.Config, query string) (found []config.Neighbour) {
	id := textfold.Fold(strings.TrimSpace(query))
	for _, neighbour := range settings.Neighbours {
		areas := strings.Join(neighbour.Municipalities, "")
		about := textfold.Romaji(neighbour.ID) + " " + textfold.Romaji(neighbour.Name) + " " + textfold.Romaji(areas)
		if neighbour.ID == id {
			found = slices.Insert(found, 0, neighbour)
		} else if strings.Contains(about, textfold.Romaji(query)) {
			found = append(found, neighbour)
		}
	}
	spelt := slices.ContainsFunc(found, func(n config.Neighbour) bool { return strings.Contains(n.ID, id) })
	if !spelt && config.IsCenterID(id) && id != settings.Center.ID {
		return append(found, config.Neighbour{ID: id})
	}
	return found
}

func (p *transferForm) paint(rest *draw.Rect) {
	const indent = 84
	title := p.panelTitle(rest, p.T("ほかの消防へ転送", "Transfer to another center"))
	refusal := p.refusal()
	if refusal != "" {
		p.Wrap(rest, draw.Bold(14, p.Caution), "▲ "+refusal)
		rest.CutTop(4)
	} else if p.problem != "" {
		p.Text(title, draw.Bold(13, p.Caution), "▲ "+p.problem)
	}
	fields := []*editor.Editor{&p.query}
	if refusal == "" {
		fields = append(fields, &p.memo)
	}
	if refusal == "" && p.needsApproval {
		fields = append(fields, &p.supervisor, &p.pin)
	}
	p.Cycle(p.Pen, fields...)
	p.Labelled(p.Pen, rest, indent, p.T("転送先", "Center"), &p.query, p.T("名前か識別子を入力、↑↓ で選択", "Type a name or identifier, or use ↑ ↓"))
	area := rest.CutTop(p.listHeight(min(4, len(p.Config.Neighbours)), 250))
	area.CutLeft(indent)
	rest.CutTop(6)
	p.List(area, &p.list, len(p.found), listRow, func(r draw.Rect, i int) {
		center := p.found[i]
		r.CutRight(p.TextRight(r, draw.Plain(13, p.Ink), words.Join(center.ID, words.Phone(center.Tel))) + view.Gap)
		if center.Name == "" && p.Config.Neighbour(center.ID).ID == "" {
			center.Name = p.T("未登録の識別子", "Not a listed center")
		}
		p.Text(r, draw.Bold(14.5, p.Ink), center.Name)
	})
	if len(p.found) == 0 {
		p.Text(area, draw.Plain(13.5, p.Muted), p.T("該当する消防がありません。識別子を直接入力できます", "No such center is listed. You can type its identifier"))
	}
	if refusal == "" {
		p.details(rest, indent)
	}
}

// refusal says why no transfer can be asked for now, or returns "".
func (p *transferForm) refusal() string {
	switch err := p.call.MayTransfer(p.Now); {
	case err == nil:
		return ""
	case errors.Is(err, session.ErrInsecure):
		return terminal.Explain(p.Lang, err) + p.T("。会話を続け、管轄の消防には電話で伝えてください。", ". Keep the chat going, and phone the other center.")
	}
	return p.T("前の転送の結果を待っています。", "The last transfer is still under way.")
}

func (p *transferForm) details(rest *draw.Rect, indent float32) {
	field := p.Field(&p.memo, 14.5, p.T("転送先への申し送り", "What the other center should know"))
	lines := 5
	if p.cramped() {
		lines = 2
	}
	row := rest.CutTop(max(42, p.memo.Height(p.Pen, rest.W-indent, field, lines)))
	rest.CutTop(6)
	label := row.CutLeft(indent).Centred(38)
	p.Text(label.CutTop(20), draw.Plain(13.5, p.Muted), p.T("申し送り", "Memo"))
	p.Text(label, draw.Plain(12, p.Muted), fmt.Sprint(utf8.RuneCountInString(p.memo.Text()), "/", wire.MaxMemo))
	p.memo.Draw(p.Pen, row, field)

	if p.needsApproval {
		row = rest.CutTop(view.RowHeight)
		rest.CutTop(6)
		p.Text(row.CutLeft(indent), draw.Plain(13.5, p.Muted), p.T("承認者", "Approval"))
		if p.Room != nil && p.Room.Connected {
			ask := func() { p.transfer(terminal.Approval{Ask: true}) }
			p.ButtonRight(&row, draw.Button{Label: p.T("承認を依頼", "Ask"), Key: keys.AskApproval, Size: 13, Do: ask})
		}
		p.supervisor.Draw(p.Pen, row.CutLeft(row.W/2-3), p.Field(&p.supervisor, 15, p.T("管理者の名前", "Supervisor's name")))
		row.CutLeft(6)
		p.pin.Draw(p.Pen, row, p.Field(&p.pin, 15, words.Join("PIN", p.sources.PINHint)))
	}
	row = rest.CutTop(view.RowHeight)
	send := func() { p.transfer(terminal.Approval{}) }
	p.ButtonRight(&row, draw.Button{Label: p.T("転送する", "Transfer"), Key: keys.Send, Look: draw.Primary, Do: send})
	if !p.needsApproval {
		p.Text(row, draw.Plain(12.5, p.Muted), p.T("転送中も会話は続けられます", "You can go on with the caller meanwhile"))
		return
	}
	override := draw.Button{
		Label: p.T("緊急：承認なしで転送（記録されます）", "Emergency: no approval (recorded)"), Key: keys.Override, Look: draw.Warning, Size: 13,
		Do: func() { p.transfer(terminal.Approval{Override: true}) },
	}
	if p.Reserved(keys.Override) {
		override.Key = keys.VoiceOverride
	}
	p.Buttons(row, override)
}

func (p *transferForm) transfer(approval terminal.Approval) {
	if p.list.Index < 0 || len(p.found) == 0 {
		p.problem = p.T("転送先を選んでください", "Choose the center")
		p.Focus = &p.query
		return
	}
	approval.Supervisor, approval.PIN = p.supervisor.Text(), p.pin.Text()
	if err := p.do.Transfer(p.call.ID, p.found[p.list.Index].ID, textfold.OneLine(p.memo.Text(), wire.MaxMemo), approval); err != nil {
		p.problem, p.needsApproval, p.Focus = terminal.Explain(p.Lang, err), p.do.NeedsApproval(), &p.pin
		p.pin.Reset("")
		return
	}
	p.aside.memo = ""
	p.aside.save()
	p.close()
	p.showLatest()
}
