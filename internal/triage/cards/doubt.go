package cards

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"hinomi/internal/text/words"
)

// Doubt is a reason not to trust a deck that has loaded.
type Doubt int

// The doubts.
const (
	NoDoubt       Doubt = iota
	StatesNoRules       // so nothing has been proved of it
	KnownUnsafe         // it is an unedited export of built-in cards that have been withdrawn
)

// withdrawn is the fingerprint of the first built-in cards, which never gave CPR to some who needed it, and gave it to some who were awake.
const withdrawn = "85101e628f6f2734eb56b23c6267d98c62912e9ef7951ffab871fa5c4d74da39"

// Doubt returns the gravest doubt about the deck.
func (d *Deck) Doubt() Doubt {
	switch {
	case len(d.Rules) > 0:
		return NoDoubt
	case d.fingerprint() == withdrawn:
		return KnownUnsafe
	}
	return StatesNoRules
}

// fingerprint is the same however the file was saved, and whoever has put their name to it.
func (d *Deck) fingerprint() string {
	hash := sha256.New()
	for _, card := range d.Cards {
		fmt.Fprintln(hash, card.ID, card.Role, card.When, card.Finding, card.Answers, card.Danger, strings.Join(strings.Fields(card.Ja), ""))
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// Explain says what is wrong, and what an administrator can do about it.
func (d Doubt) Explain(l words.Lang) (found, mend string) {
	switch d {
	case KnownUnsafe:
		return l.T(
				"この定型文は、以前の組み込みの定型文のままで、安全ではありません。心肺蘇生が必要な人に案内されず、意識のある人に案内されることがあります。規則もありません。",
				"These cards are an unedited export of the earlier built-in ones, which are unsafe. They can withhold CPR from someone who needs it, and give it to someone awake. They state no rules.",
			),
			l.T("設定の cards.file を消すと、新しい組み込みの定型文になります。編集するなら hinomi cards export で書き出し直してください。",
				`Remove cards.file from the settings to use the new built-in cards, or start again from "hinomi cards export".`)
	case StatesNoRules:
		return l.T("この定型文には規則がないため、流れの安全を検査できません。", "These cards state no rules, so nothing is proved of their flows."),
			l.T("[[rules]] を書き足してください。hinomi cards export で、組み込みの規則を見られます。", `Add [[rules]]. "hinomi cards export" shows the built-in ones.`)
	case NoDoubt:
	}
	return "", ""
}
