package callview

import (
	"slices"

	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/cards"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// languagePanel switches the language in which cards go out.
type languagePanel struct{ panelBase }

func (p *languagePanel) paint(rest *draw.Rect) {
	title := p.panelTitle(rest, p.T("定型文の言語", "Language of the cards"))
	if p.deck.ModelWritten {
		p.Text(title, draw.Plain(12.5, p.Muted), p.T("訳は AI モデルによるものです", "The translations are model-written"))
	}
	for codes := range slices.Chunk(cards.Languages(), 3) {
		row := rest.CutTop(view.RowHeight + 6)
		width := row.W / 3
		for _, code := range codes {
			button := draw.Button{Label: p.Language(code), Key: keys.Numbered(slices.Index(cards.Languages(), code) + 1), Size: 14, Do: func() {
				p.Report(p.do.SwitchLanguage(p.call.ID, code))
				p.close()
			}}
			if code == p.call.Language {
				button.Label = words.Join("✓", button.Label)
				button.Look = draw.Primary
			}
			p.Button(row.CutLeft(width).Inset(3, 3), button)
		}
	}
	p.Wrap(rest, draw.Plain(12.5, p.Muted), p.T("入力した文は翻訳されません。", "What you type is not translated."))
}
