package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"hinomi/internal/base/phrase"
	"hinomi/internal/records/export"
	"hinomi/internal/terminal"
	"hinomi/internal/text/cli"
	"hinomi/internal/text/period"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/storage"
)

type filterFlags struct{ from, to, kind, outcome, class, operator, words string }

func addFilters(command *cobra.Command) *filterFlags {
	f, set := new(filterFlags), command.Flags()
	set.StringVar(&f.from, "from", "", "the first `DATE`, month or year, in JST")
	set.StringVar(&f.to, "to", "", "the last `DATE`, month or year")
	set.StringVar(&f.kind, "kind", "", "only this kind: `"+choices(session.Kinds())+"`")
	set.StringVar(&f.outcome, "outcome", "", "only this outcome: `"+choices(session.Outcomes())+"`")
	set.StringVar(&f.class, "class", "", "only this class: `"+choices(session.Classes())+"`")
	set.StringVar(&f.operator, "operator", "", "only calls in which this `NAME` acted")
	set.StringVar(&f.words, "words", "", "only calls that hold all these `WORDS`")
	return f
}

func choices[T ~string](values []T) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", "|")
}

// oneOf takes a value or its Japanese name.
func oneOf[T ~string](flag, given string, values []T, japanese func(T) string) (T, error) {
	given = textfold.Fold(strings.TrimSpace(given))
	named := func(value T) bool { return string(value) == given || textfold.Fold(japanese(value)) == given }
	if index := slices.IndexFunc(values, named); index >= 0 {
		return values[index], nil
	} else if given != "" {
		return "", phrase.Errorf("%s: must be one of %s", flag, choices(values))
	}
	return "", nil
}

func (f *filterFlags) filter(more ...string) (storage.Filter, error) {
	filter := storage.Filter{Operator: f.operator, Words: strings.TrimSpace(f.words + " " + strings.Join(more, " "))}
	var faults [4]error
	filter.From, filter.Until, faults[0] = period.Parse(f.from, f.to)
	filter.Kind, faults[1] = oneOf("--kind", f.kind, session.Kinds(), words.Japanese.Service)
	filter.Outcome, faults[2] = oneOf("--outcome", f.outcome, session.Outcomes(), words.Japanese.Outcome)
	filter.Class, faults[3] = oneOf("--class", f.class, session.Classes(), words.Japanese.Class)
	return filter, errors.Join(faults[:]...)
}

const outputUsage = "write to a new `FILE` in place of standard output"

func (r *records) exportCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "export --csv|--json|--pdf|--wire [CALL_ID]", Short: "Export calls, or one call", Args: cobra.MaximumNArgs(1),
		Example: "  hinomi records export --csv --from 2026-04 --to 2027-03 -o calls.csv\n  hinomi records export --pdf CALL_ID -o report.pdf",
	}
	set := command.Flags()
	formats := []string{string(export.CSV), string(export.JSON), string(export.PDF), string(export.Wire)}
	for i, usage := range []string{"one row a call, for Excel", "whole calls as a JSON array, or CALL_ID as one object", "the A4 report of CALL_ID, or of the last call", "the frames of CALL_ID, or of the last call"} {
		set.Bool(formats[i], false, usage)
	}
	command.MarkFlagsMutuallyExclusive(formats...)
	command.MarkFlagsOneRequired(formats...)
	output := set.StringP("output", "o", "", outputUsage)
	filters := addFilters(command)
	command.RunE = r.reading(func(in reading) (err error) {
		request := export.Request{Format: export.Format(formats[slices.IndexFunc(formats, set.Changed)])}
		request.Filter, err = filters.filter()
		if err != nil {
			return err
		}
		if request.Format == export.PDF || request.Format == export.Wire || len(in.args) > 0 {
			if request.Format == export.CSV || request.Filter != (storage.Filter{}) {
				return phrase.New("--pdf, --wire and a CALL_ID are for one call, and --csv and the filters for many; give only one sort")
			}
			request.CallID, err = in.callID()
			if err != nil {
				return err
			}
		}
		return in.export(request, *output)
	})
	return command
}

func (r *records) statsCommand() *cobra.Command {
	command := &cobra.Command{Use: "stats", Short: "Print statistics as CSV, with tests and drills apart", Args: cobra.NoArgs}
	output := command.Flags().StringP("output", "o", "", outputUsage)
	filters := addFilters(command)
	command.RunE = r.reading(func(in reading) error {
		filter, err := filters.filter()
		if err != nil {
			return err
		}
		return in.export(export.Request{Format: export.Statistics, Filter: filter}, *output)
	})
	return command
}

func (in reading) export(request export.Request, output string) error {
	if file, isFile := in.OutOrStdout().(*os.File); isFile && term.IsTerminal(int(file.Fd())) && request.Format == export.PDF && output == "" {
		return phrase.New("a PDF needs a file: add -o report.pdf")
	}
	if request.CallID != "" {
		if call, err := in.reader.Call(in.Context(), request.CallID); call == nil {
			return err
		}
		in.warnIfAltered(request.CallID)
	}
	if _, err := os.Lstat(output); err == nil {
		return phrase.New(output + " exists, and an export overwrites nothing")
	}
	in.log(terminal.Exported, request.String())
	if output == "" {
		return in.exporter.Write(in.Context(), in.OutOrStdout(), request)
	}
	err := in.exporter.Save(in.Context(), output, request)
	if err == nil {
		cli.Say(in.Command, "Saved "+output)
	}
	return err
}
