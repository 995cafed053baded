// Command hinomi-hub joins the desks of one center. It needs no display, and is never on a call's path.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"hinomi/internal/base"
	"hinomi/internal/text/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) (exitCode int) {
	root := &cobra.Command{
		Use:               "hinomi-hub",
		Short:             "The hub that joins the desks of one center",
		Version:           base.Version,
		SilenceUsage:      true,
		SilenceErrors:     true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	data := root.PersistentFlags().String("data", defaultData(), "the hub's data `DIR`")
	root.PersistentFlags().String("lang", "ja", "the language of messages: `ja|en`")
	root.AddCommand(serveCommand(data), inviteCommand(data), desksCommand(data), revokeCommand(data), backupCommand(data), restoreCommand(data))
	lang, _ := cli.Peek(args)
	cli.Speak(root, lang)
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		fmt.Fprintln(stderr, "hinomi-hub:", lang.Why(err))
		return 1
	}
	return 0
}

// defaultData is that of the systemd unit or, on Windows, one that every account of the machine finds.
func defaultData() string {
	if shared := os.Getenv("ProgramData"); shared != "" {
		return filepath.Join(shared, "hinomi-hub")
	}
	return "/var/lib/hinomi-hub"
}
