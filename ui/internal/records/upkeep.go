package records

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"hinomi/internal/records/backup"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/storage"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
	"hinomi/ui/internal/view"
)

type upkeep struct {
	verifying task.Task[storage.Verified]
	backing   task.Task[storage.Backup]
	backups   task.Task[[]storage.Backup]
	entries   task.Task[[]session.Entry]
}

func (p *Page) loadUpkeep() {
	u := &p.shown.upkeep
	reader := &p.Terminal.Journal.Reader
	dir := p.Terminal.Upkeep.Settings().BackupDir
	u.backups.Start(p.Wake, func(context.Context) ([]storage.Backup, error) { return backup.List(dir) })
	u.entries.Start(p.Wake, func(ctx context.Context) ([]session.Entry, error) { return reader.Entries(ctx, 50) })
}

// part starts a part of the page. Its button, if it has one, is disabled while busy.
func (p *Page) part(rest *draw.Rect, title string, button draw.Button, busy bool) {
	rest.CutTop(view.Gap)
	p.Fill(rest.CutTop(1), 0, p.Theirs)
	row := rest.CutTop(38).Inset(0, 4)
	button.Size = 13
	if busy {
		button.Label = p.T("実行しています…", "Working…")
		button.Do = nil
	}
	row.CutLeft(max(150, p.Text(row, draw.Bold(16, p.Ink), title)+14))
	if button.Label != "" {
		p.Buttons(row, button)
	}
}

func (p *Page) say(rest *draw.Rect, text string)  { p.Wrap(rest, draw.Plain(13.5, p.Ink), text) }
func (p *Page) note(rest *draw.Rect, text string) { p.Wrap(rest, draw.Plain(13, p.Muted), text) }
func (p *Page) good(rest *draw.Rect, text string) { p.Wrap(rest, draw.Bold(13.5, p.Good), "✓ "+text) }
func (p *Page) bad(rest *draw.Rect, text string) {
	if text != "" {
		p.Wrap(rest, draw.Bold(13.5, p.Caution), "▲ "+p.Reword(text))
	}
}

func (p *Page) upkeepView(rest *draw.Rect) {
	rest.CutRight(12)
	p.verification(rest)
	p.backups(rest)
	p.part(rest, p.T("保存期間", "Retention"), draw.Button{}, false)
	if days := p.Terminal.Upkeep.Settings().RetentionDays; days == 0 {
		p.say(
			rest,
			p.T(
				"無期限です。設定ファイルの records.retention_days で決められます。",
				"Records are kept for ever. records.retention_days in the settings file sets a period.",
			),
		)
	} else {
		p.say(
			rest,
			fmt.Sprintf(p.T("終了から %d 日たった通報の個人情報を、毎日消去します。元に戻せません。", "Personal data is erased for good %d days after a call has ended."), days),
		)
	}
	p.bad(rest, p.Terminal.Upkeep.Status().EraseFault)
	p.receivers(rest)
	p.part(rest, p.T("閲覧・操作の履歴", "Who did what"), draw.Button{}, false)
	if done := p.shown.upkeep.entries.Done(); done != nil && done.Err != nil {
		p.bad(rest, p.Why(done.Err))
	} else if done != nil {
		for _, entry := range slices.Backward(done.Value) {
			row := rest.CutTop(21)
			p.Text(row.CutLeft(170), draw.Plain(13, p.Muted), words.DateTime(entry.At))
			p.Text(row, draw.Plain(13, p.Ink), words.Join(p.EntryKind(entry.Kind), p.Reword(entry.Operator), p.subjectOf(entry)))
		}
	}
}

func (p *Page) verification(rest *draw.Rect) {
	work, reader := &p.shown.upkeep.verifying, &p.Terminal.Journal.Reader
	p.part(rest, p.T("改ざんの検査", "Integrity"), draw.Button{Label: p.T("検査する", "Verify"), Key: "Alt+K", Do: func() {
		work.Start(p.Wake, func(ctx context.Context) (storage.Verified, error) { return reader.Verify(ctx, "") })
	}}, work.Running())
	switch done := work.Done(); {
	case done == nil:
	case errors.Is(done.Err, storage.ErrBroken):
		p.bad(rest, p.T("記録が変更または削除されています。管理者に連絡してください。\n", "Tell your administrator: ")+p.Why(done.Err))
	case done.Err != nil:
		p.bad(rest, p.Why(done.Err))
	default:
		p.good(
			rest,
			fmt.Sprintf(
				p.T("記録 %d 件と写真・録音 %d 件に、変更は見つかりません", "No change was found in %d entries and %d photos and recordings"),
				done.Value.Entries,
				done.Value.Photos+done.Value.Recordings,
			),
		)
		p.say(rest, p.T("末尾のハッシュ：", "Head: ")+done.Value.Head)
	}
	p.note(rest, p.T(
		"破損や部分的な書き換えは見つかります。ファイル全体を作り直された場合は、別の場所に控えた末尾のハッシュと比べなければわかりません。内容や時刻が正しいことの証明にもなりません。",
		"This finds damage and piecemeal edits. A file that was remade as a whole shows only against a head that you have kept elsewhere. It does not prove that what was recorded, or its time, is true.",
	))
}

func (p *Page) backups(rest *draw.Rect) {
	u, keeper := &p.shown.upkeep, p.Terminal.Upkeep
	p.part(rest, p.T("バックアップ", "Backup"), draw.Button{Label: p.T("いま作成する", "Back up now"), Key: "Alt+B", Do: func() {
		u.backing.Start(p.Wake, func(ctx context.Context) (storage.Backup, error) { return keeper.Backup(ctx, time.Now()) })
	}}, u.backing.Running())
	p.bad(rest, keeper.Status().BackupFault)
	if made, listed := u.backing.Done(), u.backups.Done(); made != nil && made.Err == nil {
		p.good(rest, p.T("作成して検査しました：", "Made and verified: ")+made.Value.Path)
	} else if listed != nil && len(listed.Value) > 0 {
		last := listed.Value[len(listed.Value)-1]
		p.say(rest, words.Join(p.T("最新：", "The latest: ")+words.DateTime(last.At), last.Path))
		if last.Broken {
			p.bad(rest, p.T("このバックアップは、検査に合格していません", "This backup did not verify"))
		}
	} else if listed != nil {
		p.say(rest, p.T("まだありません。作成先：", "There is none yet. They go into ")+keeper.Settings().BackupDir)
	}
	daily := p.T("自動では作成しません。", "None is made automatically. ")
	if keeper.Settings().DailyBackup {
		daily = p.T("毎日、自動で作成します。", "One is made every day. ")
	}
	p.note(rest, daily+fmt.Sprintf(p.T(
		"%d 日分を残します。作成先と暗号化は、「設定」の「記録・バックアップ」で変更できます。",
		"They are kept for %d days. Their folder and their encryption are in the settings tab, under Records, backups.",
	), keeper.Settings().BackupDays))
}

func (p *Page) receivers(rest *draw.Rect) {
	statuses := p.Terminal.Notifier.Statuses()
	test := draw.Button{}
	if len(statuses) > 0 {
		test = draw.Button{Label: p.T("試験送信", "Send a test"), Key: "Alt+T", Do: func() { p.Terminal.Notifier.Test(time.Now()) }}
	}
	p.part(rest, p.T("ほかのシステム", "Other systems"), test, false)
	if len(statuses) == 0 {
		p.say(
			rest,
			p.T(
				"通知先はありません。設定ファイルの [notify] で、syslog、webhook、コマンドを指定できます。",
				"None is told of calls. [notify] in the settings file names a syslog server, a webhook or a command.",
			),
		)
	}
	for _, status := range statuses {
		p.say(
			rest,
			fmt.Sprintf(
				p.T("%s：送信 %d　待ち %d　断念 %d", "%s: %d sent, %d waiting, %d given up"),
				status.Name,
				status.Sent,
				status.Waiting,
				status.GivenUp,
			),
		)
		p.bad(rest, status.Fault)
	}
}

// subjectOf words what an entry is about. The journal has that in English, or in both languages for an earthquake.
func (p *Page) subjectOf(entry session.Entry) string {
	if japanese, english, inBoth := strings.Cut(entry.Subject, words.BothDivider); inBoth && strings.HasPrefix(entry.Kind, "quake-") {
		return p.T(japanese, english)
	}
	return p.Reword(entry.Subject)
}
