package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"hinomi/assets"
	"hinomi/internal/base/phrase"
	"hinomi/internal/text/furigana"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/signs"
	"hinomi/session"
	"hinomi/session/wire"
)

// heard is a line of "cards hear --json". It is a released format.
type heard struct {
	Danger bool        `json:"danger"`
	Signs  []heardSign `json:"signs"`
}

type heardSign struct {
	ID       string          `json:"id"`
	Label    session.Wording `json:"label"`
	Quote    string          `json:"quote"`
	Critical bool            `json:"critical"`
}

func hearCommand(flags *flags) *cobra.Command {
	var asJSON bool
	var path string
	hear := &cobra.Command{
		Use: "hear [MESSAGE...]", Short: "Find the danger signs in each MESSAGE, or in each line of standard input, as the desk does",
		RunE: func(command *cobra.Command, args []string) error {
			settings, err := flags.settings(command)
			if err != nil {
				return err
			}
			vocabulary, err := signs.Load(cmp.Or(path, settings.Cards.SignsFile))
			if err != nil {
				return err
			}
			var reader furigana.Reader
			reader.Load()
			input := command.InOrStdin()
			if len(args) > 0 {
				input = strings.NewReader(strings.Join(args, "\n"))
			}
			return eachMessage(input, func(message string) error {
				found := vocabulary.Find(message, reader.Split)
				if asJSON {
					return printHeard(command.OutOrStdout(), found)
				}
				lang := words.Lang(settings.Screen.Language)
				command.Println(cmp.Or(lang.Dangers(found), lang.T("兆候は見つかりません（安全とは限りません）", "No sign found, which does not mean safe")))
				return nil
			})
		},
	}
	hear.Flags().BoolVar(&asJSON, "json", false, "print an object for each message")
	hear.Flags().StringVar(&path, "signs", "", "a file of your own words, in place of cards.signs_file")
	return hear
}

// eachMessage reads a message a line, in UTF-8, in Shift_JIS, or in UTF-16 with its byte-order mark.
func eachMessage(input io.Reader, judge func(message string) error) error {
	lines := bufio.NewScanner(transform.NewReader(input, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, wire.MaxFrame)
	for lines.Scan() {
		message := lines.Text()
		if !utf8.ValidString(message) {
			message, _ = japanese.ShiftJIS.NewDecoder().String(message) // it replaces what it cannot read
		}
		if err := judge(message); err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return phrase.Errorf("a message is longer than %d bytes, which is more than a call can carry", wire.MaxFrame)
	}
	return lines.Err()
}

func printHeard(out io.Writer, found []session.Finding) error {
	result := heard{Danger: len(found) > 0, Signs: []heardSign{}}
	for _, sign := range found {
		result.Signs = append(result.Signs, heardSign{sign.Value, sign.Label, sign.Words.Japanese, sign.Critical})
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(result)
}

func wordsCommand() *cobra.Command {
	return &cobra.Command{
		Use: "words", Short: "Print the built-in words for danger signs", Args: cobra.NoArgs,
		Run: func(command *cobra.Command, _ []string) { command.Print(assets.Signs) },
	}
}
