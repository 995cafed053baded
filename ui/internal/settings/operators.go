package settings

import (
	"fmt"

	"hinomi/internal/terminal/operators"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
)

type operatorsForm struct {
	editor.Form
	all               []operators.Operator
	fault             error
	list              draw.List
	pin, name, newPIN editor.Editor
	role              operators.Role
}

func (p *Page) openOperators() body {
	o := new(operatorsForm)
	o.name.Limit = 30
	o.pin.Limit = 12
	o.newPIN.Limit = 12
	o.pin.Mask, o.newPIN.Mask = editor.MaskAll, editor.MaskAll
	o.list.OnChoose = func() { o.role, o.Focus = o.all[o.list.Index].Role, nil }
	o.reload(p.Terminal.Roster)
	if len(o.all) > 0 && p.Terminal.Operator().Name == "" {
		o.list.Choose(0)
		o.list.OnChoose()
	}
	return body{flow: func(rest *draw.Rect) { p.operators(rest, o) }}
}

func (o *operatorsForm) reload(roster *operators.Roster) {
	o.all, o.fault = roster.List()
	o.list.Index = -1
	o.role = operators.Dispatcher
	o.Focus = nil
	for _, field := range []*editor.Editor{&o.pin, &o.name, &o.newPIN} {
		field.Reset("")
	}
}

func (p *Page) operators(rest *draw.Rect, o *operatorsForm) {
	st, width := p.Terminal, p.labelWidth(rest)
	p.note(rest, p.T("応答と会話にサインインは要りません。サインインすると、記録に名前が残ります。↑↓ で名前を選びます。",
		"Answering and chatting never need a sign-in. With one, the record has your name. Choose a name with ↑ ↓."))
	if o.fault != nil {
		p.caution(rest, p.Why(o.fault))
	}
	p.table(rest, &o.list, len(o.all), func(r draw.Rect, i int) {
		r.CutRight(p.TextRight(r, draw.Plain(13.5, p.Ink), o.all[i].Role.Name(p.Lang)) + 8)
		r.CutLeft(p.Text(r, draw.Bold(14.5, p.Ink), o.all[i].Name) + 12)
		if o.all[i].Name == st.Operator().Name {
			p.Text(r, draw.Bold(13, p.Good), p.T("● サインイン中", "● Signed in"))
		}
	})
	chosen := o.list.Index >= 0
	var fields []*editor.Editor
	if chosen {
		fields = append(fields, &o.pin)
	} else if p.mayManage {
		fields = append(fields, &o.name)
	}
	if p.mayManage {
		fields = append(fields, &o.newPIN)
	}
	if len(fields) > 0 {
		o.Cycle(p.Pen, fields...)
	}
	var session []draw.Button
	if chosen {
		o.Labelled(p.Pen, rest, width, "PIN", &o.pin, p.PINHint)
		session = append(session, draw.Button{Label: p.T("サインイン", "Sign in"), Key: keys.Enter, Look: draw.Primary, Do: func() {
			if p.report(st.SignIn(o.all[o.list.Index].Name, o.pin.Text()), p.T("サインインしました", "Signed in")) {
				o.reload(st.Roster)
			}
			o.pin.Reset("")
		}})
	}
	if st.Operator().Name != "" {
		session = append(session, draw.Button{Label: p.T("サインアウト", "Sign out"), Key: "Alt+O", Do: func() {
			st.SignOut()
			p.report(nil, p.T("サインアウトしました", "Signed out"))
		}})
	}
	if len(session) > 0 {
		p.buttons(rest, session...)
	}
	if p.mayManage {
		p.manageOperators(rest, o)
	} else {
		p.note(rest, p.T("指令員の追加と変更は、管理者がサインインすると行えます。", "A supervisor who signs in can add and change operators."))
	}
}

func (p *Page) manageOperators(rest *draw.Rect, o *operatorsForm) {
	st := p.Terminal
	width := p.labelWidth(rest)
	chosen := o.list.Index >= 0
	name := o.name.Text()
	title := p.T("指令員を追加", "Add an operator")
	pinHint := p.T("4～12 けたの数字", "4 to 12 digits")
	if chosen {
		name = o.all[o.list.Index].Name
		pinHint = p.T("空欄なら変更しません", "Leave empty to keep it")
		title = fmt.Sprintf(p.T("%s を変更", "Change %s"), name)
	}
	p.Text(rest.CutTop(40), draw.Bold(15, p.Ink), title)
	if !chosen {
		o.Labelled(p.Pen, rest, width, p.T("名前", "Name"), &o.name, "")
	}
	o.Labelled(p.Pen, rest, width, p.T("新しい PIN", "New PIN"), &o.newPIN, pinHint)
	var roles []option[operators.Role]
	for _, role := range operators.Roles() {
		roles = append(roles, option[operators.Role]{role, role.Name(p.Lang)})
	}
	choose(p, rest, p.T("役割", "Role"), "Alt+R", o.role, roles, func(role operators.Role) { o.role = role })

	manage := func(what string, change func(*operators.Roster) error) func() {
		return func() {
			if p.report(st.ManageOperators(words.Join(what, name), change), p.T("保存しました", "Saved")) {
				o.reload(st.Roster)
			}
		}
	}
	save := manage("add "+string(o.role), func(r *operators.Roster) error {
		return r.Add(operators.Operator{Name: name, Role: o.role}, o.newPIN.Text())
	})
	if chosen {
		save = manage("change to "+string(o.role), func(r *operators.Roster) error {
			if pin := o.newPIN.Text(); pin != "" {
				if err := r.SetPIN(name, pin); err != nil {
					return err
				}
			}
			return r.SetRole(name, o.role)
		})
	}
	p.editButtons(rest, chosen, func() { o.reload(st.Roster) }, save, manage("remove", func(r *operators.Roster) error { return r.Remove(name) }))
}
