package main

import (
	"cmp"
	"errors"
	"os/user"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/drill/demo"
	"hinomi/internal/hub"
	"hinomi/internal/records/export"
	"hinomi/internal/records/report"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/cli"
	"hinomi/session"
	"hinomi/storage"
)

// records are the commands on the journal. The right to run them is the right to read the data
// folder, so they ask for no sign-in; they log the system's user instead.
type records struct {
	flags *flags
	demo  bool
}

func recordsCommand(flags *flags) *cobra.Command {
	r := &records{flags: flags}
	command := group("records", "Search, export, verify and back up recorded calls",
		r.listCommand(), r.showCommand(), r.annotateCommand(), r.exportCommand(), r.statsCommand(), r.gatewayCommand(),
		r.verifyCommand(), r.logCommand(), r.backupCommand(), r.restoreCommand(), r.eraseCommand())
	command.PersistentFlags().BoolVar(&r.demo, "demo", false, "use the demo's records")
	return command
}

// settings has the data folder filled in, and for the demo none of the center's own folders.
func (r *records) settings(command *cobra.Command) (*config.Config, error) {
	settings, err := r.flags.settings(command)
	if err == nil {
		settings.DataDir, err = settings.Data()
	}
	if settings.JointDrill() { // its folder must not be added to the path again
		settings.Callee = config.Callee{}
	}
	if err == nil && r.demo {
		own := demo.Settings(settings, settings.DataDir)
		return &own, nil
	}
	return settings, err
}

// reading is one run of a command that works beside a running terminal.
type reading struct {
	*cobra.Command
	args     []string
	settings *config.Config
	exporter export.Exporter
	reader   *storage.Reader
	hubsHead hub.Head // zero without a hub
}

func (r *records) reading(run func(reading) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		settings, err := r.settings(command)
		if err != nil {
			return err
		}
		reader, err := storage.OpenReader(command.Context(), settings.DataDir)
		if err == nil {
			atlas := mapdata.OpenAtlas(settings)
			in := reading{command, args, settings, export.New(*settings, reader, atlas), reader, coverCenter(command, settings.DataDir, reader)}
			err = errors.Join(run(in), atlas.Close(), reader.Close())
		}
		if !r.demo && (errors.Is(err, storage.ErrNoJournal) || errors.Is(err, storage.ErrNoCall)) {
			return phrase.Errorf("%w (for the demo's calls, add --demo)", err)
		}
		return err
	}
}

func systemUser() string {
	name := "?"
	if current, err := user.Current(); err == nil {
		name = current.Username
	}
	return "command line (" + name + ")"
}

// log only warns, so that a copy on a read-only or full disk can still be read.
func (in reading) log(kind, subject string) {
	if err := in.reader.Log(in.Context(), session.Entry{At: time.Now(), Kind: kind, Operator: systemUser(), Subject: subject}); err != nil {
		cli.Warn(in.Command, "this could not be logged: "+err.Error())
	}
}

func (in reading) warnIfAltered(callID string) {
	if err := in.reader.VerifyCall(in.Context(), callID); err != nil {
		cli.Warn(in.Command, err.Error())
	}
}

// callID returns the one that was given, or that of the last call.
func (in reading) callID() (string, error) {
	if len(in.args) > 0 && in.args[0] != "" {
		return in.args[0], nil
	}
	last, err := in.reader.Search(in.Context(), storage.Filter{}, storage.Summary{}, 1)
	if len(last) == 0 {
		return "", cmp.Or(err, storage.ErrNoJournal)
	}
	return last[0].CallID, nil
}

func (r *records) listCommand() *cobra.Command {
	var count int
	command := &cobra.Command{
		Use:     "list [WORDS...]",
		Aliases: []string{"search"},
		Short:   "List calls, newest first; WORDS are sought in names, addresses and the chat",
	}
	command.Flags().IntVar(&count, "count", 50, "list at most `N` calls")
	filters := addFilters(command)
	command.RunE = r.reading(func(in reading) error {
		filter, err := filters.filter(in.args...)
		if err != nil {
			return err
		}
		if count < 1 {
			return phrase.New("--count: must be 1 or more")
		}
		in.log(terminal.Listed, export.Describe(filter))
		calls, err := in.reader.Search(in.Context(), filter, storage.Summary{}, count)
		for _, call := range calls {
			in.Print(in.exporter.Listed(call))
		}
		if err == nil && len(calls) == 0 {
			cli.Say(in.Command, "No call matches.")
		}
		return err
	})
	return command
}

func (r *records) showCommand() *cobra.Command {
	var asJSON, asJournal bool
	command := &cobra.Command{Use: "show [CALL_ID]", Short: "Print a call; without CALL_ID, the last", Args: cobra.MaximumNArgs(1)}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	command.Flags().BoolVar(&asJournal, "journal", false, "print every frame and action as it is stored")
	command.MarkFlagsMutuallyExclusive("json", "journal")
	command.RunE = r.reading(func(in reading) error {
		id, err := in.callID()
		if err != nil {
			return err
		}
		call, damage := in.reader.Call(in.Context(), id)
		var events []session.Event
		if asJournal {
			events, err = in.reader.Events(in.Context(), id)
		}
		if call == nil && len(events) == 0 {
			return cmp.Or(err, damage)
		}
		in.warnIfAltered(id)
		in.log(terminal.Viewed, id)
		switch {
		case asJournal:
			in.Print(report.Journal(events))
			return err
		case asJSON:
			return errors.Join(damage, in.exporter.JSON(in.OutOrStdout(), call))
		}
		in.Print(in.exporter.Text(call))
		return damage
	})
	return command
}

func (r *records) annotateCommand() *cobra.Command {
	return &cobra.Command{
		Use: "annotate CALL_ID TEXT", Short: "Add a remark to a record, which changes nothing that was recorded", Args: cobra.MinimumNArgs(2),
		RunE: r.reading(func(in reading) error {
			err := in.reader.Annotate(
				in.Context(),
				in.args[0],
				session.Annotation{At: time.Now(), Operator: systemUser(), Text: strings.Join(in.args[1:], " ")},
			)
			if err == nil {
				cli.Say(in.Command, "Added.")
			}
			return err
		}),
	}
}
