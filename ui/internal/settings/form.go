package settings

import (
	"encoding/csv"
	"errors"
	"strconv"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/textfold"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
)

// field edits one key of the settings as text.
type field struct {
	editor.Editor
	key, label, hint string
	browses          files.Wanted // if it is a path
	read             func(*config.Config) string
	write            func(c *config.Config, text string) error
	saved            string // what it held when it was last read
}

func textField(key, label, hint string, at func(*config.Config) *string) *field {
	return &field{
		key: key, label: label, hint: hint,
		read: func(c *config.Config) string { return *at(c) },
		write: func(c *config.Config, text string) error {
			*at(c) = text
			return nil
		},
	}
}

func pathField(key, label, hint string, wanted files.Wanted, at func(*config.Config) *string) *field {
	f := textField(key, label, hint, at)
	f.browses = wanted
	f.write = func(c *config.Config, text string) error {
		*at(c) = strings.Trim(text, `"`) // as Windows copies a path
		return nil
	}
	return f
}

func numberField(key, label string, at func(*config.Config) *int) *field {
	return &field{
		key: key, label: label,
		read: func(c *config.Config) string { return strconv.Itoa(*at(c)) },
		write: func(c *config.Config, text string) error {
			number, err := strconv.Atoi(strings.ReplaceAll(textfold.Code(text), ",", ""))
			if err != nil {
				return phrase.Errorf("%s: %w", key, phrase.New("must be a whole number"))
			}
			*at(c) = number
			return nil
		},
	}
}

func splitNames(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(",，、 　", r) })
}

func listField(key, label, hint string, at func(*config.Config) *[]string) *field {
	return &field{
		key: key, label: label, hint: hint,
		read: func(c *config.Config) string { return strings.Join(*at(c), ", ") },
		write: func(c *config.Config, text string) error {
			*at(c) = splitNames(text)
			return nil
		},
	}
}

// commandField edits a program and its arguments. They are divided at spaces, except within double quotes.
func commandField(key, label, hint string, at func(*config.Config) *[]string) *field {
	return &field{
		key: key, label: label, hint: hint,
		read: func(c *config.Config) string {
			var line strings.Builder
			writer := csv.NewWriter(&line)
			writer.Comma = ' '
			_ = writer.WriteAll([][]string{*at(c)}) // a Builder does not fail
			return strings.TrimSpace(line.String())
		},
		write: func(c *config.Config, text string) (err error) {
			reader := csv.NewReader(strings.NewReader(text))
			reader.Comma = ' '
			reader.TrimLeadingSpace = true
			if *at(c), err = reader.Read(); err != nil && text != "" {
				return phrase.Errorf("%s: %w", key, phrase.New("a double quote is not closed, or stands inside a word"))
			}
			return nil
		},
	}
}

func (f *field) typed() string { return strings.TrimSpace(f.Text()) }

// form is a group of fields that are saved together.
type form struct {
	editor.Form
	fields   []*field
	revealed *editor.Editor // the one that has last been scrolled into view
}

func (p *Page) newForm(fields ...*field) *form {
	f := &form{fields: fields}
	p.reload(f)
	return f
}

func (p *Page) reload(f *form) { p.read(f, false) }

// read fills the fields from the settings. With keepEdits it leaves those alone in which something has been typed.
func (p *Page) read(f *form, keepEdits bool) {
	current := p.Terminal.Config
	current.DataDir = p.Terminal.NextDataDir
	for _, one := range f.fields {
		if !keepEdits || one.typed() == one.saved {
			one.Limit = 2000
			one.saved = one.read(&current)
			one.Reset(one.saved)
		}
	}
}

// cycle binds Tab to move among a form's fields, and then among others.
func (p *Page) cycle(f *form, others ...*editor.Editor) {
	var editors []*editor.Editor
	for _, one := range f.fields {
		editors = append(editors, &one.Editor)
	}
	f.Cycle(p.Pen, append(editors, others...)...)
}

func (p *Page) drawForm(rest *draw.Rect, f *form) {
	p.cycle(f)
	for _, one := range f.fields {
		p.drawField(rest, f, one)
	}
}

func (p *Page) drawField(rest *draw.Rect, f *form, one *field) {
	width := p.labelWidth(rest)
	row := rest.CutTop(40)
	focused := f.Focus == &one.Editor
	if focused && f.revealed != f.Focus && (f.revealed == nil || p.Reveal(&p.scroll, row)) {
		f.revealed = f.Focus
	}
	if one.browses != 0 {
		browse := draw.Button{Label: p.T("参照…", "Browse…"), Size: 13, Subject: one.key, Do: func() {
			p.pick(one.label, one.browses, one.typed(), func(paths []string) { one.Reset(paths[0]) })
		}}
		if focused {
			p.Bind("Ctrl+O", browse.Do)
		}
		place := row.CutRight(84)
		p.Button(draw.Rect{X: place.X + 6, Y: place.Y, W: place.W - 6, H: 34}, browse)
	}
	f.Labelled(p.Pen, &row, width, one.label, &one.Editor, one.hint)
}

// edits returns the change that the form asks for, or nil if nothing has been edited. It touches only what has been, so
// that a value given by a flag does not get into the file.
func (f *form) edits() (change func(*config.Config), err error) {
	type edit struct {
		write func(*config.Config, string) error
		text  string
	}
	var all []edit
	for _, one := range f.fields {
		if text := one.typed(); text != one.saved {
			all = append(all, edit{one.write, text})
			err = errors.Join(err, one.write(new(config.Config), text))
		}
	}
	if len(all) == 0 {
		return nil, nil
	}
	return func(c *config.Config) {
		for _, e := range all {
			_ = e.write(c, e.text) // it has been tried above
		}
	}, err
}

// saveForm saves a form, with any further change, and returns whether that went through.
func (p *Page) saveForm(f *form, also func(*config.Config)) bool {
	edits, err := f.edits()
	if edits == nil && also == nil { // so that passing through needs no supervisor
		return p.report(nil, p.T("保存しました", "Saved"))
	}
	saved := p.report(err, "") && p.change(func(c *config.Config) {
		for _, change := range []func(*config.Config){edits, also} {
			if change != nil {
				change(c)
			}
		}
	})
	if saved {
		p.reload(f)
	} else {
		p.nameFields(f)
	}
	return saved
}

// nameFields puts the fields' labels in place of their keys in the reply.
func (p *Page) nameFields(f *form) {
	text := p.result.Load().text
	for _, one := range f.fields {
		if strings.Contains(text, one.key+": ") {
			f.Focus = &one.Editor
		}
		text = strings.ReplaceAll(text, one.key+": ", one.label+p.T("：", ": "))
	}
	p.complain(text)
}

// saver returns a body's save for a form.
func (p *Page) saver(f *form) func(then func()) {
	return func(then func()) {
		if p.saveForm(f, nil) {
			then()
		}
	}
}

func (p *Page) saveButton() draw.Button {
	button := draw.Button{Label: p.T("保存", "Save"), Key: keys.Send, Do: func() { p.body.save(func() {}) }}
	if p.setUp == nil { // among the steps, Next saves too
		button.Look = draw.Primary
	}
	return button
}
