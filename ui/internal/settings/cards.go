package settings

import (
	"context"
	"crypto/sha256"
	"io"
	"os"
	"time"

	"hinomi/assets"
	"hinomi/internal/config"
	"hinomi/internal/terminal/imports"
	"hinomi/internal/triage/cards"
	"hinomi/internal/triage/review"
	"hinomi/ui/internal/files"
	"hinomi/ui/internal/toolkit/draw"
)

func (p *Page) openCards() body {
	builtIn := p.T("空欄なら、組み込みのもの", "Empty for the built-in one")
	f := p.newForm(
		textField("cards.greeting_text", p.T("あいさつの文", "Own greeting"), builtIn, func(c *config.Config) *string { return &c.Cards.GreetingText }),
		textField("cards.file", p.T("定型文のファイル", "Cards file"), builtIn, func(c *config.Config) *string { return &c.Cards.File }),
		textField("cards.signs_file", p.T("兆候の語のファイル", "Signs file"), builtIn, func(c *config.Config) *string { return &c.Cards.SignsFile }),
		textField("furigana.readings_file", p.T("読みのファイル", "Readings file"), builtIn,
			func(c *config.Config) *string { return &c.Furigana.ReadingsFile }),
	)
	return body{
		flow:     func(rest *draw.Rect) { p.cards(rest, f) },
		save:     p.saver(f),
		dropped:  p.importWords,
		imported: func() { p.read(f, true) },
	}
}

// importWords tells by a file's content whether it has cards, words for danger signs or readings.
func (p *Page) importWords(paths []string) {
	p.slowly(func(context.Context) (func(), error) {
		kind := imports.KindOfWords(paths[0])
		return func() { p.startImport(kind, paths) }, nil
	})
}

func (p *Page) cards(rest *draw.Rect, f *form) {
	kit := p.Terminal.Triage
	p.guard(rest)
	p.toggle(rest, p.T("応答時のあいさつ", "Greeting"), "Alt+H", func(c *config.Config) *bool { return &c.Cards.Greeting })
	p.toggle(rest, p.T("応答後の自動質問", "Auto-ask"), "Alt+Q", func(c *config.Config) *bool { return &c.Cards.AutoAsk })
	p.toggle(rest, p.T("自動ふりがな", "Automatic ruby"), "Alt+R", func(c *config.Config) *bool { return &c.Furigana.Enabled })
	p.toggle(rest, p.T("転送の承認", "Approve transfers"), "Alt+A", func(c *config.Config) *bool { return &c.Transfer.Approval })
	p.drawForm(rest, f)
	p.buttons(rest, p.saveButton(), draw.Button{Label: p.T("ファイルを読み直す", "Read the files again"), Key: "Alt+F", Do: func() {
		kit.Load(&p.Terminal.Config)
		p.report(nil, p.T("読み直しました", "Read again"))
	}})
	title := p.T("定型文、兆候の語、読みのどれかのファイル", "A file of cards, of words for danger signs, or of readings")
	p.labelledButtons(rest, p.T("ファイル", "Files"),
		draw.Button{Label: p.T("登録する…", "Import…"), Key: importKey, Do: p.managing(func() { p.pick(title, files.File, "", p.importWords) })},
		draw.Button{Label: p.T("定型文を書き出す", "Export the cards"), Key: "Alt+E", Do: p.exportCards},
		draw.Button{Label: p.T("医師の確認用 PDF", "PDF for the doctor"), Key: "Alt+P", Do: p.saveReview})
	if kit.Deck().ApprovedBy == "" {
		p.caution(rest, p.T("使用中の定型文は、医師の承認を受けていません。メディカルコントロールの医師が確認・承認してください。",
			"No doctor has approved the cards in use. They are a starting point for your medical director."))
	} else {
		p.note(rest, p.T("定型文の承認：", "Cards approved by ")+kit.Deck().ApprovedBy)
	}
	for _, fault := range []error{kit.Faults().Cards, kit.Faults().Signs, kit.Faults().Readings} {
		if fault != nil {
			p.Wrap(rest, draw.Plain(13.5, p.Caution), p.Why(fault))
		}
	}
}

// cardsSource returns the text of a card file, or with "" of the built-in one.
func cardsSource(path string) ([]byte, error) {
	if path == "" {
		return []byte(assets.Cards), nil
	}
	return os.ReadFile(path)
}

func (p *Page) exportCards() {
	path := p.Terminal.Config.Cards.File
	p.saveInFolder("cards.toml", writing(func(out io.Writer) error {
		source, err := cardsSource(path)
		if err == nil {
			_, err = out.Write(source)
		}
		return err
	}))
}

// saveReview reads the file afresh, so that the PDF's hash is that of the cards which it shows.
func (p *Page) saveReview() {
	document := review.Document{Lang: p.Lang, File: p.Terminal.Config.Cards.File, MadeAt: time.Now()}
	p.saveInFolder("cards-review.pdf", writing(func(out io.Writer) error {
		source, err := cardsSource(document.File)
		if err == nil {
			document.Deck, err = cards.Load(document.File)
		}
		if err != nil {
			return err
		}
		document.SHA256 = sha256.Sum256(source)
		return document.Write(out)
	}))
}
