package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/records/export"
	"hinomi/internal/records/gatewayreport"
	"hinomi/internal/terminal"
	"hinomi/internal/text/cli"
	"hinomi/internal/text/words"
	"hinomi/session"
)

func (r *records) gatewayCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "gateway", Short: "Report how the gateway keeps to TS-1022, from the test calls and with no personal data", Args: cobra.NoArgs,
	}
	filters := addFilters(command)
	command.RunE = r.reading(func(in reading) error {
		filter, err := filters.filter()
		if err != nil {
			return err
		}
		filter.Class = cmp.Or(filter.Class, session.Test)
		var report gatewayreport.Report
		for summary, err := range in.reader.All(in.Context(), filter) {
			if err != nil {
				return err
			}
			events, err := in.reader.Events(in.Context(), summary.CallID)
			if err != nil {
				return err
			}
			report.Add(events)
		}
		if report.Calls() == 0 {
			return phrase.New("this desk has taken no such text call from a gateway; only test calls count, unless --class names others")
		}
		in.log(terminal.Listed, export.Describe(filter))
		_, err = fmt.Fprint(in.OutOrStdout(), report.Text(cmp.Or(cli.Language(in.Command), words.Japanese)))
		return err
	})
	return command
}
