package editor

import (
	"slices"

	"hinomi/ui/internal/toolkit/draw"
)

// Form knows which of several fields has the cursor.
type Form struct {
	Focus *Editor
}

// Field returns how to show one of the form's fields.
func (f *Form) Field(e *Editor, size float32, placeholder string) Field {
	return Field{Size: size, Placeholder: placeholder, Focused: f.Focus == e, OnFocus: func() { f.Focus = e }}
}

// Cycle binds Tab to move among fields, and gives the first the cursor if none of them has it.
func (f *Form) Cycle(pen *draw.Pen, fields ...*Editor) {
	if !slices.Contains(fields, f.Focus) {
		f.Focus = fields[0]
	}
	step := func(by int) func() {
		return func() { f.Focus = fields[(slices.Index(fields, f.Focus)+by+len(fields))%len(fields)] }
	}
	pen.Bind("Tab", step(1))
	pen.Bind("Shift+Tab", step(-1))
}

// Labelled draws a field with its label on the left, and cuts it off the top of rest.
func (f *Form) Labelled(pen *draw.Pen, rest *draw.Rect, indent float32, label string, e *Editor, placeholder string) {
	row := rest.CutTop(34)
	rest.CutTop(6)
	pen.Text(row.CutLeft(indent), draw.Plain(13.5, pen.Muted), label)
	e.Draw(pen, row, f.Field(e, 15, placeholder))
}
