package settings

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/records/backup"
	"hinomi/internal/render/pdf"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/storage"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/toolkit/task"
)

// backupsForm is the section's state.
type backupsForm struct {
	*form
	key       *backup.RecoveryKey // while it is shown
	printout  string              // the folder of its PDF, which is deleted with it
	backing   task.Task[storage.Backup]
	warned    string // the retention period whose effect has been spelt out
	warnedOff bool   // and that of giving up encryption
	days      *field
}

func (p *Page) openBackups() body {
	b := new(backupsForm)
	b.days = numberField("records.retention_days", p.T("記録の保存期間（日）", "Keep records (days)"),
		func(c *config.Config) *int { return &c.Records.RetentionDays })
	b.form = p.newForm(
		pathField("records.backup_dir", p.T("バックアップの作成先", "Backups' folder"), p.T("別のディスクを選んでください", "Choose another disk"), files.Folder,
			func(c *config.Config) *string { return &c.Records.BackupDir }),
		numberField("records.backup_days", p.T("バックアップを残す日数", "Keep backups (days)"), func(c *config.Config) *int { return &c.Records.BackupDays }),
		b.days,
	)
	flow := func(rest *draw.Rect) {
		if b.key != nil {
			p.recoveryKey(rest, b)
		} else {
			p.backups(rest, b)
		}
	}
	return body{
		flow:     flow,
		save:     func(then func()) { p.saveBackups(b, then) },
		mustSave: func() bool { return b.key != nil },
		close:    b.forgetKey,
	}
}

// saveBackups asks twice before a new retention period, as what that erases cannot be brought back.
func (p *Page) saveBackups(b *backupsForm, then func()) {
	days := b.days.typed()
	switch {
	case b.key != nil:
		p.complain(p.T("復旧キーを控えて暗号化を始めるか、「やめる」を押してください", "Note the recovery key and start encrypting, or cancel"))
	case days != b.days.saved && days != "0" && days != b.warned:
		b.warned = days
		p.complain(p.T("保存期間を過ぎた通報の個人情報は、自動で消去され、元に戻せません。よければ、もう一度押してください",
			"Calls older than that will be erased for good. Press it again if that is what you want"))
	case p.saveForm(b.form, nil):
		then()
	}
}

func (p *Page) backups(rest *draw.Rect, b *backupsForm) {
	p.guard(rest)
	p.note(rest, p.T("バックアップには、記録、指令員、設定、定型文、読み、建物の番号が入ります。保存期間が 0 日なら、記録を消去しません。",
		"A backup has the records, operators, settings, cards, readings and buildings. With 0 days, no record is ever erased."))
	p.drawForm(rest, b.form)
	backUp := draw.Button{Label: p.T("いま作成する", "Back up now"), Key: "Alt+B"}
	if keeper := p.Terminal.Upkeep; !b.backing.Running() && !p.Terminal.Drill {
		backUp.Do = func() {
			p.saveBackups(b, func() {
				p.report(nil, "")
				b.backing.Start(p.Wake, func(ctx context.Context) (storage.Backup, error) { return keeper.Backup(ctx, time.Now()) })
			})
		}
	}
	p.buttons(rest, p.saveButton(), backUp)
	p.toggle(rest, p.T("毎日のバックアップ", "Daily backup"), "Alt+D", func(c *config.Config) *bool { return &c.Records.DailyBackup })
	p.toggle(rest, p.T("地図も含める", "With the maps"), "Alt+G", func(c *config.Config) *bool { return &c.Records.BackupMaps })
	encrypted := p.Terminal.Config.Records.BackupRecipient != ""
	choose(p, rest, p.T("暗号化", "Encryption"), "Alt+E", encrypted, p.onOff(), func(wanted bool) {
		if wanted != encrypted {
			p.managing(func() { p.switchEncryption(b, wanted) })()
		}
	})
	if encrypted {
		p.note(rest, p.T("暗号化したバックアップには、接続の認証情報も入ります。戻すには、印刷した復旧キーが必要です。",
			"An encrypted backup has the link's credential too. Restoring it takes the recovery key that was printed."))
	} else {
		p.caution(rest, p.T("バックアップには通報者の個人情報が入ります。建物の外に持ち出すなら、暗号化してください。",
			"A backup has callers' personal data. Encrypt it if it leaves the building."))
	}
	switch done := b.backing.Done(); {
	case b.backing.Running():
		p.note(rest, p.T("作成しています…", "Backing up…"))
	case done != nil && done.Err != nil:
		p.caution(rest, p.Why(done.Err))
	case done != nil:
		p.Wrap(rest, draw.Bold(14, p.Good), p.T("✓ 作成して検査しました：", "✓ Made and verified: ")+done.Value.Path)
	}
}

func (p *Page) switchEncryption(b *backupsForm, on bool) {
	if !on && !b.warnedOff {
		b.warnedOff = true
		p.complain(p.T("暗号化をやめると、印刷した復旧キーは、今後のバックアップには使えなくなります。よければ、もう一度押してください",
			"Without encryption, the printed key will not serve for any later backup. Press it again if that is what you want"))
		return
	}
	b.warnedOff = false
	if !on {
		p.change(func(c *config.Config) { c.Records.BackupRecipient = "" })
		return
	}
	key, err := backup.NewRecoveryKey()
	if p.report(err, "") {
		b.key = &key
	}
}

func (b *backupsForm) forgetKey() {
	b.key = nil
	if b.printout != "" {
		_ = os.RemoveAll(b.printout) // a viewer on Windows may still hold it, and the folder is the user's own
		b.printout = ""
	}
}

func (p *Page) recoveryKey(rest *draw.Rect, b *backupsForm) {
	p.heading(rest, p.T("復旧キー：表示はこの 1 回だけです", "The recovery key is shown this once"))
	box := rest.CutTop(130)
	p.Fill(box, 6, p.Theirs)
	box = box.Inset(20, 11)
	for _, line := range b.key.Lines() {
		p.Text(box.CutTop(36), draw.Bold(22, p.Ink), line)
	}
	rest.CutTop(10)
	p.caution(rest, p.T("印刷するか書き写して、バックアップとは別の場所に保管してください。なくすと、暗号化したバックアップは、だれにも戻せません。",
		"Print it or copy it out, and keep it apart from the backups. Without it, nobody can restore them."))
	start := func() {
		recipient := b.key.Recipient()
		if p.change(func(c *config.Config) { c.Records.BackupRecipient = recipient }) {
			b.forgetKey()
		}
	}
	p.Buttons(rest.CutTop(46).Inset(0, 6),
		draw.Button{Label: p.T("印刷する（PDF を開く）", "Print (opens a PDF)"), Key: "Alt+P", Size: 14, Do: func() { p.printKey(b) }},
		draw.Button{Label: p.T("控えたので、暗号化を始める", "I have it: start encrypting"), Key: "Alt+Y", Look: draw.Primary, Size: 14, Do: start},
		draw.Button{Label: p.T("やめる", "Cancel"), Key: keys.Close, Size: 14, Do: b.forgetKey})
}

func (p *Page) printKey(b *backupsForm) {
	if b.printout == "" {
		folder, err := os.MkdirTemp("", "hinomi-")
		if !p.report(err, "") {
			return
		}
		b.printout = folder
	}
	path := filepath.Join(b.printout, "recovery-key.pdf")
	own := p.Terminal.Config.Center
	lang, lines := p.Lang, b.key.Lines()
	save := writing(func(out io.Writer) error {
		return pdf.RecoveryKey(out, lang, words.Join(own.Name, own.Desk), lines, time.Now())
	})
	p.slowly(func(ctx context.Context) (func(), error) {
		return func() {
			task.OpenFile(path)
			p.report(nil, p.T("この画面を離れると、PDF は削除されます：", "The PDF is deleted when you leave this page: ")+path)
		}, save(ctx, path)
	})
}
