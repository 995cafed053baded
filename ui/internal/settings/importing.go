package settings

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"

	"hinomi/internal/config"
	"hinomi/internal/terminal/imports"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
)

const importKey draw.Key = "Alt+I"

// importing is an import in the background. It goes on while another section, or a call, is shown.
type importing struct {
	section  Section
	kind     imports.Kind
	paths    []string
	choices  *mapChoices
	choosing bool // the choices are shown
	*importRun
}

// importRun is one try at it.
type importRun struct {
	work      task.Task[func(*config.Config)]
	progress  atomic.Pointer[string]
	preview   atomic.Pointer[[]imports.Line] // while it waits for an answer
	confirmed chan struct{}
	ended     chan struct{}
}

func (p *Page) showsImport() bool { return p.importing != nil && p.importing.section == p.section }

func (p *Page) startImport(kind imports.Kind, paths []string) {
	p.managing(func() {
		switch {
		case p.Terminal.Drill:
			p.complain(p.T("デモや訓練では登録できません", "Nothing is imported in a demo or a drill"))
		case p.importing != nil && p.importing.work.Running():
			p.complain(p.T("別の登録が終わっていません：", "Another import is not finished: ") + p.describe(p.importing.section).title)
		default:
			p.report(nil, "")
			p.importing = &importing{section: p.section, kind: kind, paths: paths, choices: newMapChoices()}
			p.runImport(maps.ImportOptions{})
		}
	})()
}

// runImport starts the import afresh, once any earlier try has let go of the maps.
func (p *Page) runImport(choices maps.ImportOptions) {
	i := p.importing
	earlier := i.importRun
	run := &importRun{confirmed: make(chan struct{}), ended: make(chan struct{})}
	i.importRun = run
	i.choosing = false
	if earlier != nil {
		earlier.work.Stop()
	}
	wake := p.Wake
	request := imports.Import{Lang: p.Lang, Settings: p.Terminal.Config, Kind: i.kind, Paths: i.paths, Choices: choices}
	request.Progress = func(text string) {
		run.progress.Store(&text)
		wake()
	}
	run.work.Start(wake, func(ctx context.Context) (func(*config.Config), error) {
		defer close(run.ended)
		if earlier != nil {
			<-earlier.ended
		}
		request.Confirm = func(preview []imports.Line) bool {
			run.preview.Store(&preview)
			wake()
			select {
			case <-run.confirmed:
				return true
			case <-ctx.Done():
				return false
			}
		}
		return request.Run(ctx)
	})
}

func (p *Page) endImport() {
	if p.importing != nil {
		p.importing.work.Stop()
		p.importing = nil
	}
}

// followImport puts an import that has gone through to use. One that has failed stays on the screen.
func (p *Page) followImport() {
	i := p.importing
	if i == nil || i.work.Done() == nil || i.work.Done().Err != nil {
		return
	}
	change := i.work.Done().Value
	p.importing = nil
	var err error
	if change != nil {
		err = p.Terminal.Change(change)
	}
	p.Terminal.Maps.Configure(&p.Terminal.Config) // so that it is taken up now
	p.Terminal.Desk.Log("imported", words.Join(string(i.kind), filepath.Base(i.paths[0])))
	if p.body.imported != nil {
		p.body.imported()
	}
	p.report(err, p.T("登録しました", "Imported"))
}

func (p *Page) paintImport(r draw.Rect) {
	i := p.importing
	p.Text(r.CutTop(24), draw.Plain(13, p.Muted), strings.Join(i.paths, "   "))
	footer := r.CutBottom(46).Inset(0, 6)
	buttons := []draw.Button{{Label: p.T("やめる", "Cancel"), Key: keys.Close, Size: 14, Do: func() {
		p.endImport()
		p.report(imports.ErrDeclined, "")
	}}}
	correct := draw.Button{Label: p.T("出典や読み方を指定する", "Give a credit, or say how to read it"), Key: "Alt+E", Size: 14}
	correct.Do = func() { i.choosing = true }
	var content func(rest *draw.Rect)
	switch preview, done := i.preview.Load(), i.work.Done(); {
	case i.choosing:
		content = func(rest *draw.Rect) { p.drawMapChoices(rest, i.choices) }
		again := func() { p.runImport(i.choices.options()) }
		buttons = append([]draw.Button{{Label: p.T("読み直す", "Read again"), Key: keys.Send, Look: draw.Primary, Size: 14, Do: again}}, buttons...)
	case done != nil:
		content = func(rest *draw.Rect) { p.drawImportFault(rest, done.Err) }
		if i.kind == imports.Maps {
			skip := draw.Button{Label: p.T("読めないものを飛ばす", "Skip what cannot be read"), Key: "Alt+F", Size: 14, Do: func() {
				i.choices.skipFaulty = true
				p.runImport(i.choices.options())
			}}
			buttons = append(buttons, skip, correct)
		}
	case preview != nil:
		content = func(rest *draw.Rect) { p.drawPreview(rest, *preview) }
		confirm := draw.Button{Label: p.T("登録する", "Import"), Key: keys.Send, Look: draw.Primary, Size: 14, Do: p.managing(func() {
			i.preview.Store(nil)
			close(i.confirmed)
		})}
		buttons = append([]draw.Button{confirm}, buttons...)
		if i.kind == imports.Maps {
			buttons = append(buttons, correct)
		}
	default:
		content = func(rest *draw.Rect) { p.drawProgress(rest, i) }
	}
	p.Buttons(footer, buttons...)
	p.flowWithReply(r, content)
}

func (p *Page) drawProgress(rest *draw.Rect, i *importing) {
	p.heading(rest, p.T("読み込んでいます…", "Reading…"))
	if progress := i.progress.Load(); progress != nil {
		p.Wrap(rest, draw.Plain(14.5, p.Ink), *progress)
	}
	p.note(rest, p.T("この間も通報は受けられます。", "Calls are taken meanwhile."))
}

// The Japanese names the command's flags in brackets, which are of no use in the window.
var flagsInBrackets = regexp.MustCompile(`（--[^）]*）`)

func (p *Page) drawImportFault(rest *draw.Rect, err error) {
	const mostLines = 30
	p.heading(rest, p.T("登録できません。何も変更していません", "It cannot be imported, and nothing has changed"))
	if err == nil {
		return
	}
	lines := strings.SplitN(flagsInBrackets.ReplaceAllString(p.Why(err), ""), "\n", mostLines+1)
	for _, line := range lines[:min(mostLines, len(lines))] {
		p.caution(rest, line)
	}
}

func (p *Page) drawPreview(rest *draw.Rect, preview []imports.Line) {
	const mostLines = 200
	p.heading(rest, p.T("内容を確認してください。まだ何も変更していません", "Check what was read. Nothing has changed yet"))
	for _, line := range preview[:min(mostLines, len(preview))] {
		switch line.Style {
		case imports.Heading:
			rest.CutTop(6)
			p.Wrap(rest, draw.Bold(14.5, p.Ink), line.Text)
		case imports.Warning:
			p.Wrap(rest, draw.Plain(13.5, p.Caution), "▲ "+flagsInBrackets.ReplaceAllString(line.Text, ""))
		case imports.Detail:
			p.Wrap(rest, draw.Plain(13.5, p.Muted), line.Text)
		}
	}
	if left := len(preview) - mostLines; left > 0 {
		p.note(rest, fmt.Sprintf(p.T("ほか %d 行", "And %d more lines"), left))
	}
}
