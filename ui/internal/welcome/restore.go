package welcome

import (
	"context"
	"errors"
	"time"

	"hinomi/internal/records/backup"
	"hinomi/internal/text/keys"
	"hinomi/storage"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/editor"
	"hinomi/ui/internal/toolkit/task"
)

// restoring is a restore from when its file is picked until it has gone through.
type restoring struct {
	settingsOnly bool          // another desk's
	picker       *files.Picker // until a file has been picked
	found        task.Task[source]
	key          editor.Editor
	work         task.Task[backup.Restored]
}

// source is the backup that a picked path leads to.
type source struct {
	path      string
	encrypted bool
}

func (s *Screen) startRestore() {
	title := s.T("バックアップか、その作成先のフォルダを選んでください", "Choose a backup, or the folder of backups")
	picker := &files.Picker{Title: title, Wanted: files.File | files.Folder, Wake: s.Wake, OnPick: s.picked, OnCancel: s.cancelRestore}
	picker.Open("")
	s.restoring = &restoring{picker: picker}
}

func (s *Screen) startCopy() {
	s.startRestore()
	s.restoring.settingsOnly = true
	picker := s.restoring.picker
	picker.Title = s.T("書き出した設定（hinomi-settings.zip）を選んでください", "Choose the exported settings, hinomi-settings.zip")
	picker.Wanted = files.File
}

func (s *Screen) cancelRestore() { s.restoring = nil }

// picked takes a folder of backups to mean the latest of them that is intact.
func (s *Screen) picked(paths []string) {
	r := s.restoring
	r.picker = nil
	r.key.Limit = 200
	r.found.Start(s.Wake, func(context.Context) (source, error) {
		path := paths[0]
		inside, _ := backup.List(path) // it need not be a folder
		for _, one := range inside {
			if !one.Broken {
				path = one.Path
			}
		}
		return source{path, backup.Encrypted(path)}, nil
	})
}

func (s *Screen) paintRestore(rest *draw.Rect) {
	r := s.restoring
	body := draw.Plain(15, s.Ink)
	title, action := s.T("バックアップから戻す", "Restore a backup"), s.T("戻す", "Restore")
	if r.settingsOnly {
		title, action = s.T("ほかの卓の設定を使う", "Use another desk's settings"), s.T("読み込む", "Take them over")
	}
	s.Wrap(rest, draw.Bold(22, s.Ink), title)
	rest.CutTop(8)
	found, done := r.found.Done(), r.work.Done()
	switch {
	case found == nil || r.work.Running():
		s.Wrap(rest, body, s.T("読み込んで、検査しています。大きなものには数分かかります…", "Reading and verifying. A large one takes minutes…"))
		return
	case done != nil && done.Err == nil:
		s.paintRestored(rest, done.Value)
		return
	}
	s.Wrap(rest, draw.Bold(15, s.Ink), found.Value.path)
	s.Wrap(rest, draw.Plain(13.5, s.Muted), s.T("このパソコンに記録や設定があれば、消さずに、別の名前で残します。",
		"Any records and settings on this machine are kept under another name."))
	rest.CutTop(10)
	if found.Value.encrypted {
		s.Wrap(rest, draw.Bold(14, s.Caution), s.T("▲ 同じ認証情報を使うため、元の卓は先に止めてください。", "▲ Stop the old desk first, as both would use one credential."))
		s.Wrap(rest, body, s.T("暗号化されています。印刷した復旧キーを入力してください。空白と大文字・小文字は問いません。",
			"It is encrypted. Type the recovery key that was printed. Spaces and letter case do not matter."))
		r.key.Draw(s.Pen, rest.CutTop(72).Inset(0, 6), editor.Field{Size: 16, Focused: true, Placeholder: "AGE-SECRET-KEY-1 …"})
	}
	restore := func(force bool) func() {
		return func() {
			request := backup.Restore{Path: found.Value.path, RecoveryKey: r.key.Text(), Force: force, Desk: true}
			present := *s.Settings
			r.work.Start(s.Wake, func(ctx context.Context) (backup.Restored, error) { return request.Into(ctx, present, time.Now()) })
		}
	}
	buttons := []draw.Button{
		{Label: action, Key: keys.Send, Look: draw.Primary, Do: restore(false)},
		{Label: s.T("やめる", "Cancel"), Key: keys.Close, Do: s.cancelRestore},
	}
	if done != nil {
		s.Wrap(rest, draw.Bold(15, s.Caution), "▲ "+s.Why(done.Err))
	}
	if done != nil && errors.Is(done.Err, storage.ErrBroken) {
		buttons = append(buttons, draw.Button{Label: s.T("それでも戻す", "Restore it all the same"), Key: "Alt+F", Look: draw.Warning, Do: restore(true)})
	}
	s.Buttons(rest.CutTop(54).Inset(0, 7), buttons...)
}

func (s *Screen) paintRestored(rest *draw.Rect, done backup.Restored) {
	text := s.T("✓ 記録と設定を戻しました。", "✓ The records and the settings are back.")
	if !done.Journal {
		text = s.T("✓ 設定を読み込みました。", "✓ The settings have been taken over.")
	} else if !done.Desk {
		text = s.T("✓ 記録を戻しました。このバックアップに設定は入っていません。", "✓ The records are back. This backup has no settings.")
	}
	s.Wrap(rest, draw.Bold(16, s.Good), text)
	s.Wrap(rest, draw.Plain(15, s.Ink), s.T("足りないものがあれば、続く初期設定で入力します。", "The set-up that follows asks for anything that is missing."))
	s.Buttons(rest.CutTop(54).Inset(0, 7), draw.Button{Label: s.T("続ける", "Go on"), Key: keys.Enter, Look: draw.Primary, Do: s.Restored})
}
