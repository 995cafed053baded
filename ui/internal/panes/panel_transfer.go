package panes

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"hinomi/internal/config"
	"hinomi/internal/station"
	"hinomi/internal/textfold"
	"hinomi/internal/words"
	"hinomi/session/wire"
	"hinomi/ui/internal/draw"
	"hinomi/ui/internal/editor"
)

type transferForm struct {
	editor.Form
	query, memo, supervisor, pin editor.Editor
	list                         draw.List
	found                        []config.Neighbour
	needsApproval                bool
	problem                      string
}

// openTransfer puts the cursor on the center. A form that is already open keeps what is in it.
func (s *Screen) openTransfer() {
	if s.view.transfer == nil {
		s.view.transfer = s.newTransferForm()
	}
	f := s.view.transfer
	f.Focus = &f.query
	f.query.Press("Ctrl+A")
	s.view.panel = panel{draw: func(rest *draw.Rect) { s.transferForm(rest, f) }, talkingOnly: true, writing: true}
}

func (s *Screen) newTransferForm() *transferForm {
	f := &transferForm{needsApproval: s.Station.NeedsApproval()}
	f.query.Limit, f.memo.Limit, f.supervisor.Limit, f.pin.Limit = 60, wire.MaxMemo, 60, 12
	f.memo.OnFull = func() {
		f.problem = s.T("申し送りは 128 文字までです", "The memo has room for 128 characters")
	}
	f.memo.Reset(cmp.Or(s.view.memo, words.ReferMemo(s.call)))
	f.memo.OnChange = func() {
		s.view.memo = f.memo.Text()
		s.saveAside()
	}
	f.pin.Mask = editor.MaskAll
	if supervisors, _ := s.Station.Supervisors(); len(supervisors) > 0 {
		f.supervisor.Reset(supervisors[0])
	}
	f.query.OnChange = func() {
		f.found, f.problem = findCenters(s.config, f.query.Text()), ""
		// With several to choose from, nothing is chosen until the dispatcher has said which.
		if f.list.Choose(-1); len(f.found) == 1 || len(f.found) > 0 && f.found[0].ID == textfold.Fold(strings.TrimSpace(f.query.Text())) {
			f.list.Choose(0)
		}
	}
	f.query.OnChange()
	if place := s.call.Place(); !place.Ours && place.Center != "" {
		f.list.Choose(slices.IndexFunc(f.found, func(n config.Neighbour) bool { return n.ID == place.Center }))
	}
	return f
}

// findCenters also offers an identifier that is not listed, as any center can be transferred to.
func findCenters(settings *config.Config, query string) (found []config.Neighbour) {
	id := textfold.Fold(strings.TrimSpace(query))
	for _, neighbour := range settings.Neighbours {
		about := textfold.Romaji(neighbour.ID) + " " + textfold.Romaji(neighbour.Name) + " " + textfold.Romaji(strings.Join(neighbour.Municipalities, ""))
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

func (s *Screen) transferForm(rest *draw.Rect, f *transferForm) {
	const indent = 84
	title := s.panelTitle(rest, s.T("ほかの消防へ転送", "Transfer to another center"))
	refusal := s.transferRefusal()
	if refusal != "" {
		s.Wrap(rest, draw.Bold(14, s.Caution), "▲ "+refusal)
		rest.CutTop(4)
	} else if f.problem != "" {
		s.Text(title, draw.Bold(13, s.Caution), "▲ "+f.problem)
	}
	fields := []*editor.Editor{&f.query}
	if refusal == "" {
		fields = append(fields, &f.memo)
	}
	if refusal == "" && f.needsApproval {
		fields = append(fields, &f.supervisor, &f.pin)
	}
	f.Cycle(s.Pen, fields...)
	f.Labelled(s.Pen, rest, indent, s.T("転送先", "Center"), &f.query, s.T("名前か識別子を入力、↑↓ で選択", "Type a name or identifier, or use ↑ ↓"))
	area := rest.CutTop(s.listHeight(min(4, len(s.config.Neighbours)), 250))
	area.CutLeft(indent)
	rest.CutTop(6)
	s.List(area, &f.list, len(f.found), listRow, func(r draw.Rect, i int) {
		center := f.found[i]
		r.CutRight(s.TextRight(r, draw.Plain(13, s.Ink), words.Join(center.ID, words.Phone(center.Tel))) + gap)
		if center.Name == "" && s.config.Neighbour(center.ID).ID == "" {
			center.Name = s.T("未登録の識別子", "Not a listed center")
		}
		s.Text(r, draw.Bold(14.5, s.Ink), center.Name)
	})
	if len(f.found) == 0 {
		s.Text(area, draw.Plain(13.5, s.Muted), s.T("該当する消防がありません。識別子を直接入力できます", "No such center is listed. You can type its identifier"))
	}
	if refusal == "" {
		s.transferDetails(rest, f, indent)
	}
}

func (s *Screen) transferRefusal() string {
	switch err := s.call.MayTransfer(s.now); {
	case err == nil:
		return ""
	case !s.call.Invitation.Secure:
		return s.Error(err) + s.T("。会話を続け、管轄の消防には電話で伝えてください。", ". Keep the chat going, and phone the other center.")
	}
	return s.T("前の転送の結果を待っています。", "The last transfer is still under way.")
}

func (s *Screen) transferDetails(rest *draw.Rect, f *transferForm, indent float32) {
	field := f.Field(&f.memo, 14.5, s.T("転送先への申し送り", "What the other center should know"))
	lines := 5
	if s.cramped() {
		lines = 2
	}
	row := rest.CutTop(max(42, f.memo.Height(s.Pen, rest.W-indent, field, lines)))
	rest.CutTop(6)
	label := row.CutLeft(indent).Centred(38)
	s.Text(label.CutTop(20), draw.Plain(13.5, s.Muted), s.T("申し送り", "Memo"))
	s.Text(label, draw.Plain(12, s.Muted), fmt.Sprint(utf8.RuneCountInString(f.memo.Text()), "/", wire.MaxMemo))
	f.memo.Draw(s.Pen, row, field)

	if f.needsApproval {
		row = rest.CutTop(rowHeight)
		rest.CutTop(6)
		s.Text(row.CutLeft(indent), draw.Plain(13.5, s.Muted), s.T("承認者", "Approval"))
		f.supervisor.Draw(s.Pen, row.CutLeft(row.W/2-3), f.Field(&f.supervisor, 15, s.T("管理者の名前", "Supervisor's name")))
		row.CutLeft(6)
		f.pin.Draw(s.Pen, row, f.Field(&f.pin, 15, words.Join("PIN", s.PINHint)))
	}
	row = rest.CutTop(rowHeight)
	s.ButtonRight(&row, draw.Button{Label: s.T("転送する", "Transfer"), Key: "Ctrl+Enter", Look: draw.Primary, Do: func() { s.transfer(f, false) }})
	if f.needsApproval {
		s.Buttons(row, draw.Button{
			Label: s.T("緊急：承認なしで転送（記録されます）", "Emergency: no approval (recorded)"), Key: "Alt+E", Look: draw.Warning, Size: 13,
			Do: func() { s.transfer(f, true) },
		})
	} else {
		s.Text(row, draw.Plain(12.5, s.Muted), s.T("転送中も会話は続けられます", "The chat goes on meanwhile"))
	}
}

func (s *Screen) transfer(f *transferForm, override bool) {
	if f.list.Index < 0 || len(f.found) == 0 {
		f.problem, f.Focus = s.T("転送先を選んでください", "Choose the center"), &f.query
		return
	}
	approval := station.Approval{Supervisor: f.supervisor.Text(), PIN: f.pin.Text(), Override: override}
	if err := s.Station.Transfer(s.selected, f.found[f.list.Index].ID, textfold.OneLine(f.memo.Text(), wire.MaxMemo), approval); err != nil {
		f.problem, f.needsApproval, f.Focus = s.Error(err), s.Station.NeedsApproval(), &f.pin
		f.pin.Reset("")
		return
	}
	s.view.memo = ""
	s.saveAside()
	s.closePanel()
	s.view.chat.toEnd()
}
