package main

import (
	"errors"
	"os"
	"time"

	"github.com/spf13/cobra"

	"hinomi/internal/hub/server"
)

func inviteCommand(data *string) *cobra.Command {
	command := &cobra.Command{Use: "invite", Short: "Print an invitation, with which one desk can join", Args: cobra.NoArgs}
	valid := command.Flags().Duration("valid", 24*time.Hour, "for how long it works, as a `TIME` such as 30m or 72h")
	command.RunE = func(command *cobra.Command, _ []string) error {
		invitation, err := server.Invite(*data, time.Now().Add(*valid))
		if err == nil {
			command.Println(invitation)
		}
		return err
	}
	return command
}

// withAdmin runs a command that needs the hub to be running.
func withAdmin(data *string, run func(*cobra.Command, *server.Admin, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		admin, err := server.Connect(command.Context(), *data)
		if err != nil {
			return err
		}
		defer admin.Close()
		return run(command, admin, args)
	}
}

func desksCommand(data *string) *cobra.Command {
	return &cobra.Command{
		Use: "desks", Short: "List the desks, each with the head of its journal", Args: cobra.NoArgs,
		RunE: withAdmin(data, func(command *cobra.Command, admin *server.Admin, _ []string) error {
			desks, err := admin.Desks(command.Context())
			for _, desk := range desks {
				state := "member"
				if desk.Revoked {
					state = "revoked"
				}
				command.Printf(
					"%s  %-7s  replaced=%d  entries=%d  head=%x  %s\n",
					desk.ID,
					state,
					desk.Head.Epoch,
					desk.Head.Seq,
					desk.Head.Hash,
					desk.Name,
				)
			}
			if leader := admin.Leader(); leader != "" {
				command.Println("Leader:", leader)
			}
			return err
		}),
	}
}

func revokeCommand(data *string) *cobra.Command {
	return &cobra.Command{
		Use: "revoke DESK", Short: "Shut a desk out, given by its ID or its name", Args: cobra.ExactArgs(1),
		RunE: withAdmin(data, func(command *cobra.Command, admin *server.Admin, args []string) error {
			desk, err := admin.Revoke(command.Context(), args[0])
			if err == nil {
				command.Println("Revoked", desk.ID, desk.Name)
			}
			return err
		}),
	}
}

func backupCommand(data *string) *cobra.Command {
	return &cobra.Command{
		Use: "backup FILE", Short: "Back up the running hub into a new FILE, or with - to standard output", Args: cobra.ExactArgs(1),
		RunE: withAdmin(data, func(command *cobra.Command, admin *server.Admin, args []string) error {
			if args[0] == "-" {
				return admin.Backup(command.Context(), command.OutOrStdout())
			}
			out, err := os.OpenFile(args[0], os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
			if err != nil {
				return err
			}
			if err := errors.Join(admin.Backup(command.Context(), out), out.Sync(), out.Close()); err != nil {
				return errors.Join(err, os.Remove(args[0]))
			}
			return nil
		}),
	}
}

func restoreCommand(data *string) *cobra.Command {
	return &cobra.Command{
		Use: "restore FILE", Short: "Restore a backup into a new data folder, or with - from standard input", Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if args[0] == "-" {
				return server.Restore(*data, command.InOrStdin())
			}
			in, err := os.Open(args[0])
			if err != nil {
				return err
			}
			defer in.Close()
			return server.Restore(*data, in)
		},
	}
}
