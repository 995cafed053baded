package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"hinomi/internal/report"
	"hinomi/internal/words"
	"hinomi/storage"
)

// records are the commands that read the journal. They work beside a running terminal.
type records struct {
	flags                   *flags
	demo, asJSON, asJournal bool
	count                   int
}

func recordsCommand(flags *flags) *cobra.Command {
	r := &records{flags: flags}
	list := &cobra.Command{Use: "list", Short: "List the last calls, newest first", Args: cobra.NoArgs, RunE: r.reading(r.list)}
	list.Flags().IntVar(&r.count, "count", 50, "list at most `N` calls")
	show := &cobra.Command{Use: "show [CALL_ID]", Short: "Print a call; without CALL_ID, the last", Args: cobra.MaximumNArgs(1), RunE: r.reading(r.show)}
	show.Flags().BoolVar(&r.asJSON, "json", false, "print JSON")
	show.Flags().BoolVar(&r.asJournal, "journal", false, "print every frame and action as it is stored")
	show.MarkFlagsMutuallyExclusive("json", "journal")
	command := group("records", "Read recorded calls", list, show)
	command.PersistentFlags().BoolVar(&r.demo, "demo", false, "read the demo's records")
	return command
}

// reading is one run of a records command.
type reading struct {
	*cobra.Command
	args    []string
	reader  *storage.Reader
	printer report.Printer
}

func (r *records) reading(run func(reading) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		settings, err := r.flags.settings(command)
		if err != nil {
			return err
		}
		dir, err := settings.Data()
		if err != nil {
			return err
		}
		if r.demo {
			dir = filepath.Join(dir, demoFolder)
		}
		reader, err := storage.OpenReader(command.Context(), dir)
		if err == nil {
			printer := report.Printer{Lang: words.Lang(settings.Screen.Language), CenterName: settings.CenterName, PhotoPath: reader.PhotoPath}
			err = errors.Join(run(reading{command, args, reader, printer}), reader.Close())
		}
		if !r.demo && (errors.Is(err, storage.ErrNoJournal) || errors.Is(err, storage.ErrNoCall)) {
			return fmt.Errorf("%w (for the demo's calls, add --demo)", err)
		}
		return err
	}
}

func (r *records) list(in reading) error {
	if r.count < 1 {
		return errors.New("--count: must be 1 or more")
	}
	ids, err := in.reader.Latest(in.Context(), r.count)
	for _, id := range ids {
		call, damage := in.reader.Call(in.Context(), id)
		if err = errors.Join(err, damage); call != nil {
			in.Print(in.printer.Summary(call))
		}
	}
	return err
}

func (r *records) show(in reading) (err error) {
	ids := in.args
	if len(ids) == 0 {
		if ids, err = in.reader.Latest(in.Context(), 1); err != nil {
			return err
		} else if len(ids) == 0 {
			return storage.ErrNoJournal
		}
	}
	if r.asJournal {
		events, err := in.reader.Events(in.Context(), ids[0])
		if err == nil && len(events) == 0 {
			return fmt.Errorf("%q: %w", ids[0], storage.ErrNoCall)
		}
		in.Print(report.Journal(events))
		return err
	}
	call, err := in.reader.Call(in.Context(), ids[0])
	switch {
	case call == nil:
	case r.asJSON:
		err = errors.Join(err, in.printer.JSON(in.OutOrStdout(), call))
	default:
		in.Print(in.printer.Text(call))
	}
	return err
}
