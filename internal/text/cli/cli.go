// Package cli makes a command line speak the user's language: its help, its warnings and its errors.
// What a command prints as its result is not touched, as scripts read it.
package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
)

const languageNote = "language"

// Peek returns the values of --lang and --config, which decide the language before the command line is parsed.
func Peek(args []string) (lang words.Lang, config string) {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.ParseErrorsAllowlist.UnknownFlags = true
	set.SetOutput(io.Discard)
	set.BoolP("help", "h", false, "")
	code := set.String("lang", "", "")
	set.StringVar(&config, "config", "", "")
	_ = set.Parse(args) // the real parse reports any fault
	return words.Lang(textfold.Code(*code)), config
}

var japaneseHeadings = strings.NewReplacer(
	"Usage:", "使い方:",
	"Aliases:", "別名:",
	"Examples:", "例:",
	"Available Commands:", "コマンド:",
	"Global Flags:", "共通のオプション:",
	"Flags:", "オプション:",
	`Use "{{.CommandPath}} [command] --help" for more information about a command.`, "各コマンドの説明は「{{.CommandPath}} [command] --help」で表示できます。",
)

// Speak sets the language of a whole tree of commands.
func Speak(root *cobra.Command, lang words.Lang) {
	root.Annotations = map[string]string{languageNote: string(lang)}
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return phrase.Errorf("%w; see %s --help", err, command.CommandPath())
	})
	if lang == words.English {
		return
	}
	root.InitDefaultHelpCmd()
	root.InitDefaultVersionFlag()
	root.SetUsageTemplate(japaneseHeadings.Replace(root.UsageTemplate()))
	help := root.HelpFunc()
	root.SetHelpFunc(func(command *cobra.Command, args []string) {
		translate(root) // only now, as reading the catalogue would slow every start
		help(command, args)
	})
}

func translate(command *cobra.Command) {
	command.InitDefaultHelpFlag()
	command.Short = phrase.Translate(command.Short)
	command.Long = phrase.Translate(command.Long)
	if command.Name() == "help" {
		command.Long = ""
	}
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) { flag.Usage = phrase.Translate(flag.Usage) })
	for _, below := range command.Commands() {
		translate(below)
	}
}

// Language returns the one that Speak has set.
func Language(command *cobra.Command) words.Lang {
	return words.Lang(command.Root().Annotations[languageNote])
}

// Say prints a line for a person on standard error. The text must be in the catalogue.
func Say(command *cobra.Command, text string) { command.PrintErrln(Language(command).Reword(text)) }

// Warn is Say for something that is amiss, but does not stop the command.
func Warn(command *cobra.Command, text string) {
	l := Language(command)
	command.PrintErrln(fmt.Sprintf(l.T("%s: 注意: %s", "%s: warning: %s"), command.Root().Name(), l.Reword(text)))
}
