package main

import (
	"bufio"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"hinomi/internal/base/phrase"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/text/cli"
)

// The right to run these is the right to write the data folder, so they ask for no supervisor.
func operatorsCommand(flags *flags) *cobra.Command {
	sub := func(use, short string, count int, run func(*cobra.Command, *operators.Roster, []string) error) *cobra.Command {
		counted := func(command *cobra.Command, args []string) error {
			if len(args) != count {
				return phrase.Errorf("usage: %s; a name with a space needs quotes", command.UseLine())
			}
			return nil
		}
		return &cobra.Command{Use: use, Short: short, Args: counted, RunE: func(command *cobra.Command, args []string) error {
			settings, err := flags.settings(command)
			if err != nil {
				return err
			}
			dir, err := settings.Data()
			if err != nil {
				return err
			}
			roster := operators.Open(dir)
			if err := run(command, roster, args); err != nil {
				return err
			}
			all, err := roster.List()
			if count > 0 {
				cli.Say(command, "Saved.")
			}
			if !slices.ContainsFunc(all, func(o operators.Operator) bool { return o.Role == operators.Supervisor }) {
				cli.Say(command, "There is no supervisor, so anyone can transfer a call and change the settings.")
			}
			return err
		}}
	}
	var role string
	add := sub(
		"add NAME",
		"Add an operator; the PIN is asked for, or read from standard input",
		1,
		func(command *cobra.Command, roster *operators.Roster, args []string) error {
			pin, err := readPIN(command)
			if err != nil {
				return err
			}
			return roster.Add(operators.Operator{Name: args[0], Role: operators.Role(strings.ToLower(role))}, pin)
		},
	)
	add.Flags().StringVar(&role, "role", string(operators.Dispatcher), "the role: `dispatcher|supervisor|trainer`")
	return group("operators", "Manage the operators", add,
		sub("list", "List the operators", 0, func(command *cobra.Command, roster *operators.Roster, _ []string) error {
			all, err := roster.List()
			for _, operator := range all {
				command.Printf("%-10s  %s\n", operator.Role, operator.Name)
			}
			return err
		}),
		sub("role NAME ROLE", "Change an operator's role", 2, func(_ *cobra.Command, roster *operators.Roster, args []string) error {
			return roster.SetRole(args[0], operators.Role(strings.ToLower(args[1])))
		}),
		sub("pin NAME", "Set a new PIN, and lift any wait", 1, func(command *cobra.Command, roster *operators.Roster, args []string) error {
			pin, err := readPIN(command)
			if err != nil {
				return err
			}
			return roster.SetPIN(args[0], pin)
		}),
		sub("remove NAME", "Remove an operator; records keep the name", 1, func(_ *cobra.Command, roster *operators.Roster, args []string) error {
			return roster.Remove(args[0])
		}))
}

// readPIN takes none from the command line, which other users can see.
func readPIN(command *cobra.Command) (string, error) {
	input, isFile := command.InOrStdin().(*os.File)
	if !isFile || !term.IsTerminal(int(input.Fd())) {
		lines := bufio.NewScanner(command.InOrStdin())
		if !lines.Scan() {
			return "", phrase.New("give the PIN on standard input")
		}
		return strings.TrimPrefix(lines.Text(), "\ufeff"), nil
	}
	var typed [2]string
	for i, prompt := range []string{"PIN: ", cli.Language(command).T("もう一度: ", "Again: ")} {
		command.PrintErr(prompt)
		pin, err := term.ReadPassword(int(input.Fd()))
		command.PrintErrln()
		if err != nil {
			return "", err
		}
		typed[i] = string(pin)
	}
	if typed[0] != typed[1] {
		return "", phrase.New("the two PINs differ")
	}
	return typed[0], nil
}
