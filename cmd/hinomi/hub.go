package main

import (
	"bytes"
	"cmp"
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/terminal"
	"hinomi/internal/text/cli"
	"hinomi/storage"
	"hinomi/ui"
)

// withDataDir runs a command that a drill's settings must not be given.
func (f *flags) withDataDir(run func(*cobra.Command, *config.Config, string, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		settings, err := f.settings(command)
		if err != nil {
			return err
		}
		if settings.JointDrill() {
			return phrase.New("a demo or a drill never joins a hub")
		}
		dataDir, err := settings.Data()
		if err != nil {
			return err
		}
		return run(command, settings, dataDir, args)
	}
}

func joinCommand(flags *flags) *cobra.Command {
	command := &cobra.Command{
		Use:   "join INVITATION",
		Short: "Join the center's hub, with the line that hinomi-hub invite has printed",
		Args:  cobra.ExactArgs(1),
	}
	credentials := command.Flags().String("nats-credentials", "", "the credentials `FILE` for a center's own NATS")
	command.RunE = flags.withDataDir(func(command *cobra.Command, settings *config.Config, dataDir string, args []string) error {
		host, _ := os.Hostname()
		if err := member.Join(command.Context(), dataDir, args[0], cmp.Or(settings.Center.Desk, host), *credentials); err != nil {
			return err
		}
		if journal, err := storage.OpenIntact(command.Context(), dataDir); err == nil { // so that the records can be read before the first call
			_ = journal.Close()
		}
		command.Println("Joined as", member.ID(dataDir), cmp.Or(settings.Center.Desk, host), "in", dataDir)
		return nil
	})
	return command
}

func leaveCommand(flags *flags) *cobra.Command {
	return &cobra.Command{
		Use: "leave", Short: "Leave the hub, and delete this desk's copy of the other desks' calls", Args: cobra.NoArgs,
		RunE: flags.withDataDir(func(_ *cobra.Command, _ *config.Config, dataDir string, _ []string) error {
			if err := member.Leave(dataDir); err != nil || storage.InUse(dataDir) {
				return err
			}
			return member.DropMirror(dataDir)
		}),
	}
}

func wallCommand(flags *flags) *cobra.Command {
	return &cobra.Command{
		Use: "wall", Short: "Show all desks and calls on a wall screen, without names; it takes no calls", Args: cobra.NoArgs,
		RunE: flags.withDataDir(func(command *cobra.Command, settings *config.Config, dataDir string, _ []string) error {
			if !member.Joined(dataDir) {
				return member.ErrNotJoined
			}
			if !command.Flags().Changed("text-size") { // it is read from across the room
				settings.Screen.TextSize = 150
			}
			window, err := ui.New(settings.Screen)
			if err == nil {
				err = window.Open()
			}
			if err != nil {
				return err
			}
			wall, err := terminal.OpenWall(command.Context(), *settings)
			if err != nil {
				return err
			}
			window.ShowStation(command.Context(), wall, ui.Demo{})
			window.ShowWall()
			window.Run(command.Context())
			return wall.Close()
		}),
	}
}

// coverCenter makes a reader cover the center's other desks, and returns this desk's head at the hub.
// It only warns if that fails, as the desk's own records can be read all the same.
func coverCenter(command *cobra.Command, dataDir string, reader *storage.Reader) (head hub.Head) {
	const patience = 20 * time.Second
	if !member.Joined(dataDir) {
		return head
	}
	ctx, cancel := context.WithTimeout(command.Context(), patience)
	defer cancel()
	joined, err := member.Open(ctx, dataDir, reader, false)
	if err == nil {
		head, err = joined.Sync(ctx)
	}
	if err != nil {
		cli.Warn(command, "the other desks' latest calls may be missing: "+err.Error())
	}
	return head
}

// checkHubsHead fails if the journal lacks the entry that the hub last confirmed.
func (in reading) checkHubsHead() error {
	hash, err := in.reader.HashAt(in.Context(), in.hubsHead.Seq)
	if err == nil && !bytes.Equal(hash, in.hubsHead.Hash) {
		return phrase.Errorf(
			"%w: %w",
			storage.ErrBroken,
			phrase.New("the hub's head is not in it, so it was rewritten, cut short, or restored from an earlier backup"),
		)
	}
	if in.hubsHead.Epoch > 0 {
		cli.Warn(in.Command, "the hub has an earlier journal of this desk, which has been replaced, restored or rewritten")
	}
	return err
}
