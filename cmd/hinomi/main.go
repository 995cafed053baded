// Command hinomi is a NET119 receiving terminal for fire command centers.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"hinomi/internal/base"
	"hinomi/internal/config"
	"hinomi/internal/terminal/watchdog"
	"hinomi/internal/text/cli"
	"hinomi/internal/text/words"
)

// Most of the heap is the dictionary and the fonts, which never change, so Go's default of letting
// garbage grow to the size of the live heap wastes some 100 MiB.
const garbagePercent = 30

func main() {
	if os.Getenv("GOGC") == "" {
		time.AfterFunc(time.Second/2, func() { debug.SetGCPercent(garbagePercent) }) // it would slow the start
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	ctx, worker := watchdog.Join(ctx)
	if worker == nil && len(os.Args) == 1 {
		watchdog.LeaveConsole()
	}
	code := process{worker == nil, worker}.execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

func (p process) execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	cobra.MousetrapHelpText = "" // it may be started from Explorer
	flags := new(flags)
	root := &cobra.Command{
		Use:   "hinomi",
		Short: "A NET119 receiving terminal for fire command centers",
		Long: "Hinomi answers NET119 emergency calls, made by text by people who cannot hear or speak.\n" +
			"With no command it takes calls as \"run\" does or, if it has no settings, opens the set-up.",
		Version:           base.Version,
		Args:              cobra.NoArgs,
		SilenceUsage:      true,
		SilenceErrors:     true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
		RunE:              func(command *cobra.Command, _ []string) error { return p.run(command, flags, true) },
	}
	flags.addCommon(root)
	flags.addLink(root)
	root.AddCommand(
		runCommand(flags, p),
		demoCommand(flags),
		recordsCommand(flags),
		configCommand(flags),
		cardsCommand(flags),
		mapsCommand(flags),
		operatorsCommand(flags),
		quakeCommand(flags),
		sitesCommand(flags),
		joinCommand(flags),
		leaveCommand(flags),
		wallCommand(flags),
		doctorCommand(flags),
		keyCardCommand(flags),
	)
	lang, path := cli.Peek(args)
	lang = cmp.Or(lang, words.Lang(config.Language(path)))
	cli.Speak(root, lang)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if code, reported := errors.AsType[exitCode](err); reported {
		return int(code)
	} else if err != nil {
		fmt.Fprintln(stderr, "hinomi:", withoutURLs(lang.Why(err), args))
		return 1
	}
	return 0
}

// group returns a command that only holds others.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{
		Use: name, Short: short, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(commands...)
	return command
}

// withoutURLs is for errors that quote a mistyped command line, which may hold the credential.
func withoutURLs(message string, args []string) string {
	for _, arg := range args {
		if _, rest, isURL := strings.Cut(arg, "://"); isURL && len(rest) > len("host/path") {
			message = strings.ReplaceAll(message, rest, "…")
		}
	}
	return message
}
