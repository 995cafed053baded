package settings

import (
	"strings"

	"hinomi/internal/config"
	"hinomi/internal/text/keys"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
)

// textSetting is a field that edits one string of the settings.
type textSetting struct {
	editor.Editor
	japanese, english string
	field             func(*config.Config) *string
}

// textForm is a group of them, saved together.
type textForm struct {
	editor.Form
	settings []*textSetting
}

func (p *Page) newTextForm(settings ...*textSetting) *textForm {
	for _, s := range settings {
		s.Limit = 2000
		s.Reset(*s.field(&p.Terminal.Config))
	}
	return &textForm{settings: settings}
}

func (p *Page) drawTextForm(rest *draw.Rect, f *textForm) {
	var fields []*editor.Editor
	for _, s := range f.settings {
		fields = append(fields, &s.Editor)
	}
	f.Cycle(p.Pen, fields...)
	for _, s := range f.settings {
		f.Labelled(p.Pen, rest, p.labelWidth(rest), p.T(s.japanese, s.english), &s.Editor, "")
	}
}

// edits returns the change that the form asks for. It touches only what has been edited, so that a
// value given by a flag does not get into the file.
func (p *Page) edits(f *textForm) func(*config.Config) {
	current := p.Terminal.Config
	return func(c *config.Config) {
		for _, s := range f.settings {
			if text := strings.TrimSpace(s.Text()); text != *s.field(&current) {
				*s.field(c) = text
			}
		}
	}
}

func (p *Page) saveButton(f *textForm) draw.Button {
	return draw.Button{Label: p.T("保存", "Save"), Key: keys.Send, Look: draw.Primary, Size: 14, Do: func() { p.change(p.edits(f)) }}
}
