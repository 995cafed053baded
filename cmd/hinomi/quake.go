package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/quake"
	"hinomi/internal/text/cli"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
)

func quakeCommand(flags *flags) *cobra.Command {
	var regions quake.Regions
	replay := &cobra.Command{
		Use: "replay FILE...", Short: "Say what each telegram would do, in the order given and at its own time", Args: cobra.MinimumNArgs(1),
		Example: "  hinomi quake replay --region 622 --coast 愛媛県宇和海沿岸 *.xml",
		RunE: func(command *cobra.Command, paths []string) error {
			settings, err := flags.settings(command)
			if err != nil {
				return err
			}
			for _, unknown := range regions.Unknown() {
				// Without --coast, --region may name a coast.
				if regions.Coasts != nil || len((quake.Regions{Coasts: []string{unknown.Entry}}).Unknown()) > 0 {
					cli.Warn(command, unknown.Explain(cli.Language(command)))
				}
			}
			switch set := settings.QuakeRegions(); {
			case regions.Land == nil && regions.Coasts == nil:
				regions = set
			case regions.Coasts == nil && len(settings.Quake.Coasts) > 0:
				regions.Coasts = set.Coasts
			case regions.Coasts == nil:
				regions.Coasts = regions.Land
			}
			if len(regions.Land)+len(regions.Coasts) == 0 {
				return phrase.New("give --region, or set quake.regions or center.municipalities in the settings")
			}
			return replayTelegrams(command, paths, regions, words.Lang(settings.Screen.Language))
		},
	}
	replay.Flags().StringSliceVar(&regions.Land, "region", nil, "our earthquake region, by `CODE` or name (default: those in the settings)")
	replay.Flags().StringSliceVar(
		&regions.Coasts,
		"coast",
		nil,
		"our tsunami region, by `CODE` or name (default: those in the settings, or else --region, though the two share codes)",
	)
	return group("quake", "Try the Agency's earthquake and tsunami telegrams", replay)
}

// replayTelegrams fails only for a file that is not there: one that is no telegram is ignored, as at the desk.
func replayTelegrams(command *cobra.Command, paths []string, regions quake.Regions, l words.Lang) (err error) {
	var tracker quake.Tracker
	unmet := slices.Compact(slices.Sorted(slices.Values(slices.Concat(regions.Land, regions.Coasts))))
	for _, path := range paths {
		telegram, fault := quake.ReadFile(path)
		judged := quake.Judgement{Verdict: quake.Ignored}
		if fault == nil {
			judged = tracker.Judge(telegram.IssuedAt, telegram, regions)
		} else {
			judged.Reason = fault.Error()
		}
		if errors.Is(fault, fs.ErrNotExist) {
			err = errors.Join(err, fault)
		}
		if judged.Reason == "" {
			judged.Reason = judged.Alert.Line(l)
		}
		fmt.Fprintf(command.OutOrStdout(), "%-9s %s: %s\n", judged.Verdict, filepath.Base(path), textfold.OneLine(l.Reword(judged.Reason), 300))
		for _, area := range telegram.Areas {
			unmet = slices.DeleteFunc(unmet, func(entry string) bool {
				return quake.Regions{Land: []string{entry}, Coasts: []string{entry}}.Covers(telegram.Kind, area)
			})
		}
	}
	if len(unmet) > 0 {
		cli.Warn(command, fmt.Sprintf("none of these telegrams names %q", unmet))
	}
	return err
}
