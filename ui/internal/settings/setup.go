package settings

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
)

var setUpSteps = []Section{center, connection, neighbours, mapData, sound, firstSupervisor, backups, hubSection, checks}

// setUp is the state of the steps. Which of them are done is read from the settings, so they can be taken up at any time.
type setUp struct {
	signedIn    bool // as the supervisor that it has added
	supervisors []string
	heard       bool // the step for sound has been passed
}

// StartSetUp shows the first step that is not done.
func (p *Page) StartSetUp() {
	if p.setUp == nil {
		p.setUp = new(setUp)
	}
	p.setUp.supervisors, _ = p.Terminal.Supervisors() // the checks tell of a list that cannot be read
	p.show(setUpSteps[slices.IndexFunc(setUpSteps, func(step Section) bool { return step != hubSection && !p.isDone(step) })])
}

// InSetUp reports whether the tab shows the steps.
func (p *Page) InSetUp() bool { return p.setUp != nil }

// leaveSetUp does not leave a supervisor signed in at a desk that others will use.
func (p *Page) leaveSetUp() {
	if p.setUp != nil && p.setUp.signedIn {
		p.Terminal.SignOut()
	}
	p.setUp = nil
}

func (p *Page) finishSetUp() {
	p.Open(connection)
	p.ShowCalls()
}

func (p *Page) isDone(step Section) bool {
	settings := &p.Terminal.Config
	switch step {
	case center:
		return len(settings.Center.Municipalities) > 0 && settings.Center.Desk != ""
	case connection:
		return p.Terminal.Desk.Snapshot().Link.Up
	case neighbours:
		return len(settings.Neighbours) > 0
	case mapData:
		return len(p.Terminal.Maps.Survey().Datasets) > 0
	case sound:
		return p.setUp.heard || len(p.setUp.supervisors) > 0 // which is the step after it
	case firstSupervisor:
		return len(p.setUp.supervisors) > 0
	case hubSection:
		return p.Terminal.Room.View() != nil
	case backups:
		return settings.Records.BackupDir != ""
	default:
		return false
	}
}

// steps draws their list in menu and, unless a file is being picked or imported, cuts their buttons off the bottom of r.
func (p *Page) steps(menu draw.Rect, r *draw.Rect, busy bool) {
	index := slices.Index(setUpSteps, p.section)
	p.Text(menu.CutTop(40).Inset(10, 0), draw.Bold(16, p.Ink), fmt.Sprintf(p.T("初期設定  %d / %d", "Set-up  %d of %d"), index+1, len(setUpSteps)))
	for i, step := range setUpSteps {
		label := fmt.Sprint(i+1, "  ", p.describe(step).title)
		if p.isDone(step) {
			label += "  ✓"
		}
		p.menuItem(menu.CutTop(min(40, menu.H/3)), label, "", step == p.section, p.leave(func() { p.show(step) }))
		p.Bind(keys.Numbered(i+1), p.leave(func() { p.show(step) }))
	}
	later := draw.Button{Label: p.T("あとで続ける", "Go on later"), Key: keys.SetUp, Size: 14, Do: p.leave(p.finishSetUp)}
	p.Button(menu.CutBottom(40).Inset(0, 3), later)
	if busy {
		return
	}
	row := r.CutBottom(48)
	p.Fill(row.CutTop(1), 0, p.Border)
	row.CutTop(7)
	if index > 0 {
		back := draw.Button{Label: p.T("戻る", "Back"), Key: previousKey, Do: p.leave(func() { p.show(setUpSteps[index-1]) })}
		p.Button(row.CutLeft(p.ButtonWidth(back)), back)
	}
	if p.section == checks {
		p.ButtonRight(&row, draw.Button{Label: p.T("完了して、受付画面へ", "Finish, and take calls"), Key: nextKey, Look: draw.Primary, Do: p.finishSetUp})
		return
	}
	section := p.section
	skip := func() {
		if p.setUp != nil && p.section == section { // a save may end after the user has gone elsewhere
			p.show(setUpSteps[index+1])
		}
	}
	p.ButtonRight(&row, draw.Button{Label: p.T("次へ", "Next"), Key: nextKey, Look: draw.Primary, Subject: fmt.Sprint(index), Do: func() {
		p.setUp.heard = p.setUp.heard || section == sound
		p.leave(skip)()
	}})
	p.ButtonRight(&row, draw.Button{Label: p.T("とばす", "Skip"), Key: "Alt+S", Subject: fmt.Sprint(index), Do: skip})
}

type supervisorForm struct {
	editor.Form
	name, pin, again editor.Editor
}

func (p *Page) openFirstSupervisor() body {
	s := new(supervisorForm)
	s.name.Limit = 30
	for _, pin := range []*editor.Editor{&s.pin, &s.again} {
		pin.Limit = 12
		pin.Mask = editor.MaskAll
	}
	flow := func(rest *draw.Rect) {
		p.note(rest, p.T("管理者を登録すると、転送の承認と設定の変更に、その PIN が必要になります。応答と会話に PIN は要りません。",
			"Once there is a supervisor, transfers and changes to the settings take their PIN. Answering and chatting never do."))
		if names := p.setUp.supervisors; len(names) > 0 {
			p.Wrap(rest, draw.Bold(15, p.Good), p.T("✓ 登録済み：", "✓ Added: ")+strings.Join(names, p.T("、", ", ")))
			p.note(rest, p.T("ほかの指令員は、あとで設定の「指令員」から追加できます。", "Other operators are added later, under Operators."))
			return
		}
		width := p.labelWidth(rest)
		s.Cycle(p.Pen, &s.name, &s.pin, &s.again)
		s.Labelled(p.Pen, rest, width, p.T("名前", "Name"), &s.name, "")
		s.Labelled(p.Pen, rest, width, "PIN", &s.pin, p.T("4～12 けたの数字", "4 to 12 digits"))
		s.Labelled(p.Pen, rest, width, p.T("PIN（確認）", "The PIN again"), &s.again, "")
		p.buttons(rest, p.saveButton())
	}
	save := func(then func()) {
		if len(p.setUp.supervisors) > 0 || s.name.Text()+s.pin.Text() == "" || p.report(p.addSupervisor(s), p.T("保存しました", "Saved")) {
			then()
		}
	}
	return body{flow: flow, save: save}
}

// addSupervisor also signs them in, as the steps that follow need that.
func (p *Page) addSupervisor(s *supervisorForm) error {
	name, pin := strings.TrimSpace(s.name.Text()), s.pin.Text()
	if pin != s.again.Text() {
		return phrase.New("the two PINs differ")
	}
	err := p.Terminal.ManageOperators(words.Join("add supervisor", name), func(roster *operators.Roster) error {
		return roster.Add(operators.Operator{Name: name, Role: operators.Supervisor}, pin)
	})
	if err != nil {
		return err
	}
	p.setUp.supervisors = []string{name}
	p.setUp.signedIn = true
	return p.Terminal.SignIn(name, pin)
}
