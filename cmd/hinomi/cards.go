package main

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"hinomi/assets"
	"hinomi/internal/cards"
	"hinomi/internal/furigana"
	"hinomi/internal/words"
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
	withDeck := func(run func(*cobra.Command, *cards.Deck, words.Lang)) func(*cobra.Command, []string) error {
		return func(command *cobra.Command, args []string) error {
			settings, err := flags.settings(command)
			if err != nil {
				return err
			}
			path := cmp.Or(append(args, settings.Cards.File)...)
			deck, err := cards.Load(path)
			if err == nil {
				command.PrintErrln(cmp.Or(path, "The built-in cards") + ":")
				run(command, deck, words.Lang(settings.Screen.Language))
			}
			return err
		}
	}
	check := &cobra.Command{Use: "check [FILE]", Short: "Check a card file, by default the one in use", Args: cobra.MaximumNArgs(1), RunE: withDeck(describeDeck)}
	list := &cobra.Command{Use: "list [FILE]", Short: "Print the cards with their answers and danger signs, for review", Args: cobra.MaximumNArgs(1), RunE: withDeck(listDeck)}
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
	return group("cards", "Export and check the question cards", export, check, list, readings)
}

func describeDeck(command *cobra.Command, deck *cards.Deck, _ words.Lang) {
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

func listDeck(command *cobra.Command, deck *cards.Deck, lang words.Lang) {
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
}
