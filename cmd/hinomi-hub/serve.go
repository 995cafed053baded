package main

import (
	"strings"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/hub/server"
	"hinomi/internal/text/cli"
)

func serveCommand(data *string) *cobra.Command {
	var options server.Options
	var maxMB int64
	command := &cobra.Command{Use: "serve", Short: "Run the hub until it is interrupted", Args: cobra.NoArgs}
	set := command.Flags()
	set.StringVar(&options.Listen, "listen", ":4119", "the `HOST:PORT` for desks")
	set.StringVar(&options.Host, "host", "", "the `NAME` or address by which other machines reach this one")
	set.StringVar(&options.Cluster, "cluster", "", "the `HOST:PORT` for the other two hubs of a cluster")
	set.StringSliceVar(&options.Peers, "peers", nil, "the --cluster `ADDRESSES` of the other two hubs")
	set.StringSliceVar(&options.NATS, "nats", nil, "use the center's own NATS at these `ADDRESSES`, in place of the embedded one")
	set.StringVar(&options.Credentials, "nats-credentials", "", "the credentials `FILE` for a center's own NATS")
	set.StringVar(&options.CAFile, "nats-ca", "", "the `PEM` file of the authority of a center's own NATS")
	set.IntVar(&options.Replicas, "nats-replicas", 1, "keep `N` replicas on a center's own NATS")
	set.Int64Var(&maxMB, "max-mb", 0, "take no more records once they fill `N` MB; the desks keep them meanwhile")
	set.IntVar(&options.RetentionDays, "retention-days", 0, "also erase whatever is older than `N` days, from 30 on")
	command.MarkFlagsRequiredTogether("cluster", "peers")
	command.MarkFlagsMutuallyExclusive("cluster", "nats")
	command.RunE = func(command *cobra.Command, _ []string) error {
		if days := options.RetentionDays; days != 0 && (days < 30 || days > 36500) {
			return phrase.Errorf("--retention-days: %w", phrase.New("must be 0, to keep everything, or from 30 to 36500"))
		}
		options.Data = *data
		options.MaxBytes = maxMB << 20
		options.Report = func(fault error) { cli.Warn(command, fault.Error()) }
		ctx := command.Context()
		running, err := server.Start(ctx, options)
		if err != nil {
			return err
		}
		if running.IsNew {
			cli.Say(command, "This is a new hub, which no desk has joined yet.")
		}
		select {
		case <-running.Ready():
			command.Println("Ready at", strings.Join(running.Addresses, ", "))
		case <-ctx.Done():
		}
		<-ctx.Done()
		return running.Close()
	}
	return command
}
