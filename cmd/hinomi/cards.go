package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"hinomi/assets"
	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/text/furigana"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/cards"
	"hinomi/internal/triage/review"
	"hinomi/session"
)

func cardsCommand(flags *flags) *cobra.Command {
	export := &cobra.Command{
		Use: "export [FILE]", Short: "Write the built-in cards to a new FILE, or print them", Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				command.Print(assets.Cards)
				return nil
			}
			file, err := os.OpenFile(args[0], os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
			if err != nil {
				return err
			}
			_, err = file.WriteString(assets.Cards)
			return errors.Join(err, file.Close())
		},
	}
	check := &cobra.Command{
		Use: "check [FILE]", Short: "Check a card file, by default the one in use, and prove its rules", Args: cobra.MaximumNArgs(1),
		RunE: flags.withDeck(checkDeck),
	}
	list := &cobra.Command{
		Use: "list [FILE]", Short: "Print the cards with their answers and danger signs", Args: cobra.MaximumNArgs(1),
		RunE: flags.withDeck(listDeck),
	}
	readings := &cobra.Command{
		Use: "readings FILE", Short: "Check a readings file, and print it as it is understood", Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			known, err := furigana.ReadFile(args[0])
			for _, word := range known {
				command.Printf("%s\t%s\n", word.Base, word.Reading)
			}
			return err
		},
	}
	return group(
		"cards",
		"Export, check and review the question cards",
		export,
		check,
		list,
		reviewCommand(flags),
		hearCommand(flags),
		wordsCommand(),
		readings,
	)
}

// cardFile is the deck that a command works on.
type cardFile struct {
	*cards.Deck
	words.Lang
	path string // empty for the built-in cards
}

func (f *flags) withDeck(run func(*cobra.Command, cardFile) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		settings, err := f.settings(command)
		if err != nil {
			return err
		}
		file := cardFile{Lang: words.Lang(settings.Screen.Language), path: cmp.Or(append(args, settings.Cards.File)...)}
		file.Deck, err = cards.Load(file.path)
		if err != nil {
			return err
		}
		command.PrintErrln(cmp.Or(file.path, file.Reword("The built-in cards")) + ":")
		return run(command, file)
	}
}

// checkDeck fails if a rule is broken. A file without rules only gets a warning.
func checkDeck(command *cobra.Command, file cardFile) error {
	broken := 0
	for _, verdict := range file.Prove() {
		if verdict.Problem == "" {
			command.Println("ok    " + file.Say(verdict.Rule.Title()))
			continue
		}
		broken++
		command.Printf("FAIL  %s: %s\n", file.Say(verdict.Rule.Title()), file.Reword(verdict.Problem))
		for _, line := range file.Transcript(verdict, file.Lang) {
			command.Println("        " + line)
		}
	}
	if broken > 0 {
		return phrase.Errorf("%d of the %d rules do not hold", broken, len(file.Rules))
	}
	describeDeck(command, file.Deck)
	if found, mend := file.Doubt().Explain(file.Lang); found != "" {
		command.Println("Warning:", found, mend)
	}
	return nil
}

func reviewCommand(flags *flags) *cobra.Command {
	var output string
	review := &cobra.Command{
		Use: "review [FILE]", Short: "Write a PDF of the cards for the medical director to read and sign", Args: cobra.MaximumNArgs(1),
		RunE: flags.withDeck(func(command *cobra.Command, file cardFile) error { return writeReview(command, file, output) }),
	}
	review.Flags().StringVarP(&output, "output", "o", "cards-review.pdf", "the PDF to write")
	return review
}

func writeReview(command *cobra.Command, file cardFile, output string) (err error) {
	source := []byte(assets.Cards)
	if file.path != "" {
		source, err = os.ReadFile(file.path)
		if err != nil {
			return err
		}
	}
	if !strings.EqualFold(filepath.Ext(output), ".pdf") {
		return phrase.Errorf("%s: the name must end in .pdf", output)
	}
	document := review.Document{Lang: file.Lang, Deck: file.Deck, File: file.path, SHA256: sha256.Sum256(source), MadeAt: time.Now()}
	var pdf bytes.Buffer
	if err := document.Write(&pdf); err != nil {
		return err
	}
	if err := atomicfile.Write(output, pdf.Bytes()); err != nil {
		return err
	}
	command.Printf("Written: %s, for the cards with SHA-256 %x\n", output, document.SHA256)
	return nil
}

func describeDeck(command *cobra.Command, deck *cards.Deck) {
	command.Printf("%d cards, with no faults.\n", len(deck.Cards))
	for _, language := range cards.Languages() {
		lacking := 0
		for _, card := range deck.Cards {
			if deck.Message(card, &session.Call{Language: language}).Card.Language != language {
				lacking++
			}
		}
		if lacking > 0 {
			command.Printf("Not wholly in %s, and so sent in English or Japanese: %d\n", language, lacking)
		}
	}
	if deck.ApprovedBy == "" {
		command.Println("No doctor has approved them: approved_by is empty.")
	} else {
		command.Println("Approved by", deck.ApprovedBy)
	}
}

func listDeck(command *cobra.Command, file cardFile) error {
	deck, lang := file.Deck, file.Lang
	for _, card := range deck.Cards {
		meant := deck.Message(card, &session.Call{Language: "ja"}).Card
		command.Printf("%s  [%s]  %s\n", card.ID, lang.Say(deck.FlowName(card)), lang.Say(meant.Words))
		for _, answer := range meant.Answers {
			mark := ""
			if lang.Dangers(answer.Findings) != "" {
				mark = lang.T("▲ 緊急の兆候", "▲ danger sign")
			}
			command.Println("    -", words.Join(lang.Say(answer.Words), mark))
		}
	}
	return nil
}
