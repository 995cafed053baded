package main

import (
	"cmp"
	"errors"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
	"hinomi/internal/records/backup"
	"hinomi/internal/records/report"
	"hinomi/internal/records/upkeep"
	"hinomi/internal/text/cli"
	"hinomi/storage"
)

func (r *records) verifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "verify",
		Short: "Check the journal's chain, the photos and the recordings; exit 0 only if they are intact",
		Args:  cobra.NoArgs,
	}
	head := command.Flags().String("head", "", "a `HASH` that was noted earlier, and must still be in the chain")
	command.RunE = r.reading(func(in reading) error {
		verified, err := in.reader.Verify(in.Context(), *head)
		if err == nil {
			err = in.checkHubsHead()
		}
		if err != nil {
			return err
		}
		in.Printf("Intact. Entries: %d, of which erased: %d. Photos: %d.\n", verified.Entries, verified.Erased, verified.Photos)
		if verified.Recordings > 0 {
			in.Printf("Recordings: %d.\n", verified.Recordings)
		}
		in.Printf("Head: %s\n", verified.Head)
		if *head == "" {
			in.Println(
				"Someone who can write the file could have remade the whole chain. To rule that out from now on,\nkeep the head elsewhere and give it to a later check with --head.",
			)
		}
		return nil
	})
	return command
}

func (r *records) logCommand() *cobra.Command {
	command := &cobra.Command{Use: "log", Short: "Print who viewed and exported records, and what else was done outside calls", Args: cobra.NoArgs}
	count := command.Flags().Uint("count", 100, "print the last `N` entries")
	command.RunE = r.reading(func(in reading) error {
		entries, err := in.reader.Entries(in.Context(), int(*count))
		in.Print(report.Entries(entries))
		return err
	})
	return command
}

func (r *records) backupCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "backup [DIR]",
		Short: "Back up the records and the settings into DIR, by default that of the daily backups",
		Args:  cobra.MaximumNArgs(1),
		RunE: r.reading(func(in reading) (err error) {
			var made storage.Backup
			settings := *in.settings
			if len(in.args) > 0 {
				made, err = backup.Make(in.Context(), in.reader, settings, in.args[0], time.Now())
			} else {
				settings.Records = settings.RecordsIn(settings.DataDir)
				made, err = upkeep.BackUp(in.Context(), in.reader, settings, time.Now())
			}
			if made.Path != "" {
				in.log("backed-up", filepath.Base(made.Path))
				in.Println(made.Path)
			}
			return err
		}),
	}
}

func (r *records) restoreCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "restore BACKUP",
		Short: "Make a backup the journal, with the terminal stopped; the present one is kept aside",
		Args:  cobra.ExactArgs(1),
	}
	var restore backup.Restore
	command.Flags().BoolVar(&restore.Force, "force", false, "restore even a backup that does not verify")
	command.Flags().BoolVar(&restore.Desk, "settings", false, "restore the settings, cards, readings, buildings and maps too, as on a new machine")
	keyFile := command.Flags().String("key-file", "", "a `FILE` with the recovery key of an encrypted backup")
	command.RunE = func(command *cobra.Command, args []string) error {
		settings, err := r.settings(command)
		if err == nil && *keyFile != "" {
			restore.RecoveryKey, err = textfile.Read(*keyFile, 64<<10)
		}
		if err != nil {
			return err
		}
		restore.Path = args[0]
		done, err := restore.Into(command.Context(), *settings, time.Now())
		if err == nil && done.Journal {
			command.Println("Restored. The journal that was there is now in:", cmp.Or(done.Replaced, "(there was none)"))
		}
		if err == nil && done.Desk {
			command.Println("The settings are now in:", settings.Path)
		} else if err == nil && restore.Desk {
			cli.Warn(command, "this backup has no settings, so only the records were restored")
		}
		return err
	}
	return command
}

func (r *records) eraseCommand() *cobra.Command {
	return &cobra.Command{
		Use: "erase", Short: "Apply records.retention_days now, with the terminal stopped; a running one does it daily", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings, err := r.settings(command)
			if err != nil {
				return err
			}
			if settings.Records.RetentionDays == 0 {
				return phrase.New("records.retention_days is not set, so nothing is ever erased")
			}
			journal, err := storage.OpenIntact(command.Context(), settings.DataDir)
			if err != nil {
				return err
			}
			coverCenter(command, settings.DataDir, &journal.Reader)
			count, err := upkeep.ApplyRetention(command.Context(), journal, settings.RecordsIn(settings.DataDir), time.Now())
			command.Println("Calls erased:", count)
			return errors.Join(err, journal.Close())
		},
	}
}
