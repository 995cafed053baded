// Package files is the pane in which files are picked. It is part of the window and not a dialog, so a call rings above it and F1 answers.
package files

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/toolkit/task"
)

// Wanted is what may be picked.
type Wanted int

// The choices, which may be combined.
const (
	File Wanted = 1 << iota
	Folder
)

// Picker is the pane's state. Set its exported fields, and call Open.
type Picker struct {
	Title    string
	Wanted   Wanted
	Wake     func()
	OnPick   func(paths []string)
	OnCancel func()

	path    editor.Editor
	asked   string // what path held when the listing was asked for
	dir     string
	list    draw.List
	listing task.Task[listing]
	shown   *task.Outcome[listing]
}

type listing struct {
	dir     string
	entries []entry
	places  []place
	file    string // if the path was a file's
}

type entry struct {
	name  string
	isDir bool
}

// Open shows a folder. With "", it shows the one that downloads go to.
func (p *Picker) Open(dir string) { p.look(dir, false) }

// look reads a folder off the window's goroutine, as a share or a drive may be slow. With pickFile, a file's path picks it.
func (p *Picker) look(path string, pickFile bool) {
	p.path.Limit = 2000
	p.asked = p.path.Text()
	wanted := p.Wanted
	p.listing.Start(p.Wake, func(context.Context) (listing, error) {
		found := listing{places: places()}
		found.dir = cmp.Or(path, found.places[0].path)
		if info, err := os.Stat(found.dir); err == nil && !info.IsDir() && pickFile && wanted&File != 0 {
			found.file = found.dir
			return found, nil
		} else if err == nil && !info.IsDir() {
			found.dir = filepath.Dir(found.dir)
		}
		var err error
		found.entries, err = entriesOf(found.dir, wanted)
		return found, err
	})
}

func entriesOf(dir string, wanted Wanted) (entries []entry, err error) {
	all, err := os.ReadDir(dir)
	for _, one := range all {
		isDir := one.IsDir()
		if one.Type()&os.ModeSymlink != 0 {
			target, err := os.Stat(filepath.Join(dir, one.Name()))
			isDir = err == nil && target.IsDir()
		}
		if !strings.HasPrefix(one.Name(), ".") && (isDir || wanted&File != 0) {
			entries = append(entries, entry{one.Name(), isDir})
		}
	}
	isFile := func(e entry) bool { return !e.isDir }
	folders := slices.DeleteFunc(slices.Clone(entries), isFile)
	return append(folders, slices.DeleteFunc(entries, func(e entry) bool { return e.isDir })...), err
}

// follow takes up a listing that has just come.
func (p *Picker) follow() {
	done := p.listing.Done()
	if done == nil || done == p.shown {
		return
	}
	p.shown = done
	p.list.Choose(-1)
	if done.Value.file != "" {
		p.OnPick([]string{done.Value.file})
		p.Wake()
	} else if done.Err == nil {
		p.dir = done.Value.dir
		if p.path.Text() == p.asked { // nothing has been typed meanwhile
			p.path.Reset(p.dir)
			p.path.Press("Ctrl+A")
		}
	}
}

// typed returns the path in the field, without the quotes that Windows puts round a copied one.
func (p *Picker) typed() string {
	path := strings.Trim(p.path.Text(), ` "　`)
	if path != "" && !filepath.IsAbs(path) && filepath.VolumeName(path) == "" {
		path = filepath.Join(p.dir, path)
	}
	return path
}

// Paint draws the pane over r.
func (p *Picker) Paint(pen *draw.Pen, l words.Lang, r draw.Rect) {
	p.follow()
	var found listing
	if p.shown != nil {
		found = p.shown.Value
	}
	pen.Text(r.CutTop(30), draw.Bold(15, pen.Ink), p.Title)
	var places []draw.Button
	for _, place := range found.places {
		places = append(places, draw.Button{Label: l.T(place.japanese, place.english), Size: 13, Do: func() { p.Open(place.path) }})
	}
	pen.Buttons(r.CutTop(38).Inset(0, 4), places...)
	row := r.CutTop(42).Inset(0, 4)
	pen.ButtonRight(&row, draw.Button{Label: l.T("上のフォルダ", "Up"), Key: "Alt+U", Size: 13, Do: func() { p.Open(filepath.Dir(p.dir)) }})
	p.path.Draw(pen, row, editor.Field{Size: 14, Focused: true})
	p.footer(pen, l, &r, found.entries)
	pen.Box(r, 6, pen.Panel, pen.Border, 1)
	switch {
	case p.listing.Running():
		pen.TextCentre(r, draw.Plain(14, pen.Muted), l.T("読み込んでいます…", "Reading…"))
	case p.shown != nil && p.shown.Err != nil:
		r = r.Inset(12, 12)
		pen.Wrap(&r, draw.Bold(14, pen.Caution), "▲ "+l.Why(p.shown.Err))
	case len(found.entries) == 0:
		pen.TextCentre(r, draw.Plain(14, pen.Muted), l.T("表示するものはありません", "There is nothing to show"))
	default:
		p.entries(pen, r.Inset(3, 3), found.entries)
	}
}

func (p *Picker) entries(pen *draw.Pen, r draw.Rect, entries []entry) {
	p.list.OnChoose = func() { p.path.Reset(filepath.Join(p.dir, entries[p.list.Index].name)) }
	pen.List(r, &p.list, len(entries), 30, func(row draw.Rect, i int) {
		if !entries[i].isDir {
			pen.Text(row, draw.Plain(14, pen.Ink), entries[i].name)
			return
		}
		pen.OnClick(row, func() { p.Open(filepath.Join(p.dir, entries[i].name)) })
		pen.Text(row, draw.Bold(14, pen.AccentInk), "📁 "+entries[i].name)
	})
}

func (p *Picker) footer(pen *draw.Pen, l words.Lang, r *draw.Rect, entries []entry) {
	path := p.typed()
	enter := func() { p.look(path, true) }
	pen.Bind(keys.Enter, enter)
	onFile := p.list.Index >= 0 && p.list.Index < len(entries) && !entries[p.list.Index].isDir
	pick := draw.Button{Label: l.T("このファイルを選ぶ", "Choose this file"), Key: keys.Send, Look: draw.Primary, Size: 14}
	switch {
	case p.Wanted&Folder != 0 && path != "":
		pick.Do = func() { p.OnPick([]string{path}) }
		if !onFile {
			pick.Label = l.T("このフォルダを選ぶ", "Choose this folder")
		}
	case path != p.dir:
		pick.Do = enter
	}
	row := r.CutBottom(46).Inset(0, 6)
	pen.Buttons(row, pick, draw.Button{Label: l.T("やめる", "Cancel"), Key: keys.Close, Size: 14, Do: p.OnCancel})
	pen.Text(r.CutBottom(26), draw.Plain(13, pen.Muted), l.T("ここへドラッグしても、場所を入力して Enter を押しても選べます。",
		"You can also drop it here, or type its path and press Enter."))
}
