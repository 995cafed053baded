// Command hinomi-drill is a NET119 gateway for drills and acceptance tests.
package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"hinomi/internal/base"
	"hinomi/internal/base/phrase"
	"hinomi/internal/drill/server"
	"hinomi/internal/text/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// flags win over the settings file.
type flags struct {
	config, data, scenarios, listen, web, host, play string
	allow                                            []string
}

func (f *flags) settings() (server.Config, error) {
	c, err := server.Load(f.config)
	if err != nil {
		return c, err
	}
	c.DataDir, c.ScenariosDir = cmp.Or(f.data, c.DataDir), cmp.Or(f.scenarios, c.ScenariosDir)
	c.Listen, c.Web, c.Host = cmp.Or(f.listen, c.Listen), cmp.Or(f.web, c.Web), cmp.Or(f.host, c.Host)
	if err := c.AllowAlso(f.allow); err != nil {
		return c, phrase.Errorf("--allow: %w", err)
	}
	return c, c.Folders()
}

func (f *flags) addData(command *cobra.Command) {
	command.Flags().StringVar(&f.data, "data", "", "the `DIR` for its keys, logs and desk files (default: hinomi/gateway in the user's data folder)")
}

func (f *flags) addListening(command *cobra.Command) {
	set := command.Flags()
	set.StringVar(&f.listen, "listen", "", "the `HOST:PORT` for desks and phones, with TLS (default 127.0.0.1:8119)")
	set.StringVar(&f.host, "host", "", "the `NAME` or address by which other machines reach this one")
	set.StringSliceVar(&f.allow, "allow", nil, "let desks in from this `ADDRESS` or range too")
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) (exitCode int) {
	cobra.MousetrapHelpText = "" // it may be started from Explorer
	f := new(flags)
	root := &cobra.Command{
		Use:   "hinomi-drill",
		Short: "A NET119 gateway for drills and acceptance tests",
		Long: "hinomi-drill is a NET119 gateway with invented users, for drills and acceptance tests.\n" +
			"It is not a public emergency service. With no command it serves, until it is interrupted.",
		Version: base.Version, Args: cobra.NoArgs, SilenceUsage: true, SilenceErrors: true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
		RunE:              func(command *cobra.Command, _ []string) error { return serve(command, f) },
	}
	root.PersistentFlags().StringVar(&f.config, "config", "", "the settings, a `TOML` file (default: what \"hinomi-drill example\" prints)")
	root.PersistentFlags().StringVar(
		&f.scenarios,
		"scenarios",
		"",
		"a `DIR` of your own scenarios (default: hinomi/scenarios in the user's data folder)",
	)
	f.addData(root)
	f.addListening(root)
	root.Flags().StringVar(&f.web, "web", "", "the `HOST:PORT` for a browser, without TLS (default 127.0.0.1:8118)")
	root.Flags().StringVar(&f.play, "play", "", "play this `SCENARIO` at the first center once it has a desk, and exit when it is over")
	root.AddCommand(scenariosCommand(f), checkCommand(f), exampleCommand(), relayCommand(f), acceptCommand(f))
	root.PersistentFlags().String("lang", "ja", "the language of messages: `ja|en`")
	lang, _ := cli.Peek(args)
	cli.Speak(root, lang)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		fmt.Fprintln(stderr, "hinomi-drill:", lang.Why(err))
		return 1
	}
	return 0
}
