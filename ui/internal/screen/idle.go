package screen

import (
	"hinomi/internal/text/keys"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// paintIdle draws what a dispatcher sees on nearly every day, so it teaches the keys of a call.
func paintIdle(f view.Frame, r draw.Rect, openGuide func()) {
	r = f.Card(r)
	if corner := r; openGuide != nil {
		corner = corner.CutBottom(view.RowHeight)
		f.ButtonRight(&corner, draw.Button{Label: f.T("手引きを読む", "Read the guide"), Look: draw.Quiet, Size: 14, Do: openGuide})
	}
	r = r.Inset(max(0, (r.W-560)/2), max(0, (r.H-330)/2))
	title := f.T("通報を待っています", "Waiting for calls")
	lead := f.T("通報が入ると音が鳴り、左に赤く表示されます。", "A call rings, and shows in red on the left.")
	if f.State.LinkFailed(f.Now) {
		title = f.T("いまは通報を受けられません", "Calls cannot be received now")
		lead = f.T("回線が戻ると、自動で受付を再開します。", "They come in again as soon as the link is back.")
	}
	if f.State.Unlinked {
		title = f.T("いまは通報を受けられません", "Calls cannot be received now")
		lead = f.T("接続先を設定すると、受付を始めます。", "They come in as soon as a Callee is set.")
	}
	f.TextCentre(r.CutTop(48), draw.Bold(26, f.Ink), title)
	f.TextCentre(r.CutTop(30), draw.Plain(16, f.Muted), lead)
	r.CutTop(24)
	for _, step := range keys.Steps(f.Lang) {
		row := r.CutTop(46)
		left := row.CutLeft(row.W * 0.34)
		key := left.CutRight(128).Centred(32)
		f.Box(key, 6, f.Theirs, f.Border, 1)
		f.TextCentre(key, draw.Bold(16, f.Ink), step.Names())
		f.Text(row.Inset(16, 0), draw.Plain(17, f.Ink), step.Action)
	}
}
