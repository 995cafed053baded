package callview

import (
	"hinomi/internal/text/keys"
	"hinomi/storage"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/view"
)

const maxNote = 500 // characters

// aside is what the dispatcher has begun to write that is not for the caller. It outlasts the panels in which it is written.
type aside struct {
	*shown
	note     editor.Editor
	memo     string        // for a transfer, once the dispatcher has changed it
	transfer *transferForm // while it is open
}

func (a *aside) load(kept storage.Aside) {
	a.memo = kept.Memo
	a.note.Limit, a.note.OnChange = maxNote, a.save
	a.note.Reset(kept.Note)
}

func (a *aside) save() {
	a.Feedback.Disarm()
	a.do.KeepAside(a.call.ID, storage.Aside{Note: a.note.Text(), Memo: a.memo})
}

// notePanel shows the note that is being written. Closing it keeps the words, until they are added.
type notePanel struct {
	panelBase
	aside *aside
}

func (p *notePanel) paint(rest *draw.Rect) {
	title := p.panelTitle(rest, p.T("メモ", "Note"))
	p.Text(title, draw.Plain(12.5, p.Muted), p.T("記録と要約に入ります。通報者には送られません", "For the record and the summary; not sent to the caller"))
	note, field := &p.aside.note, editor.Field{Size: 15, Focused: true}
	row := rest.CutTop(note.Height(p.Pen, rest.W-110, field, 3))
	p.Button(
		row.CutRight(102).Centred(view.RowHeight),
		draw.Button{Label: p.T("追加", "Add"), Key: keys.Enter, Look: draw.Primary, Size: 14, Do: p.add},
	)
	p.Bind(keys.Send, p.add)
	row.CutRight(view.Gap)
	note.Draw(p.Pen, row, field)
}

func (p *notePanel) add() {
	if p.Report(p.do.Note(p.call.ID, p.aside.note.Text())) {
		p.aside.note.Reset("")
		p.aside.save()
		p.close()
	}
}
