package main

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/render/pdf"
	"hinomi/internal/terminal/doctor"
	"hinomi/internal/text/words"
)

func doctorCommand(flags *flags) *cobra.Command {
	var offline bool
	command := &cobra.Command{
		Use: "doctor", Short: "Check settings, certificate, link, sound, fonts, maps and disk", Args: cobra.NoArgs,
		Long: "Checks what a terminal needs, and says how to mend what is amiss. It plays the ringtone, and dials the\n" +
			"Callee once unless a terminal is running on the data folder. It exits 1 if a check says [NG].",
		RunE: func(command *cobra.Command, _ []string) (err error) {
			settings, fault := flags.settings(command)
			settings.DataDir = cmp.Or(flags.data, settings.DataDir) // with a fault, no flag has been applied
			d := doctor.Doctor{Lang: words.Lang(cmp.Or(flags.lang, settings.Screen.Language)), Settings: settings, Fault: fault, Offline: offline}
			for finding := range d.Examine(command.Context()) {
				fmt.Fprintln(command.OutOrStdout(), d.Line(finding))
				if finding.Grade == doctor.Failed {
					err = exitCode(1)
				}
			}
			return err
		},
	}
	flags.addLink(command)
	command.Flags().BoolVar(&offline, "offline", false, "do not dial the Callee")
	return command
}

func keyCardCommand(flags *flags) *cobra.Command {
	return &cobra.Command{
		Use: "keycard PDF", Short: "Save the one-page card of keys, to print for the desk", Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			settings, err := flags.settings(command)
			var card bytes.Buffer
			if err == nil {
				err = pdf.KeyCard(&card, words.Lang(settings.Screen.Language))
			}
			if err != nil {
				return err
			}
			return atomicfile.Write(args[0], card.Bytes())
		},
	}
}
