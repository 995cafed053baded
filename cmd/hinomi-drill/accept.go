package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/drill/acceptance"
	"hinomi/internal/drill/server"
	"hinomi/internal/text/cli"
	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

// trial is one run of the acceptance test.
type trial struct {
	*flags
	center, at string
	patience   time.Duration
}

func acceptCommand(f *flags) *cobra.Command {
	t := trial{flags: f}
	command := &cobra.Command{
		Use: "accept", Short: "Play a fixed series of test calls against a terminal of any maker, and print a report", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return t.run(command) },
	}
	f.addData(command)
	f.addListening(command)
	command.Flags().StringVar(&t.center, "center", "", "the `ID` of the terminal's center (default: the first in the settings)")
	command.Flags().StringVar(&t.at, "at", "35.6812,139.7671", "the `LATITUDE,LONGITUDE` of the invented callers")
	command.Flags().DurationVar(&t.patience, "patience", 2*time.Minute, "the `TIME` for which each instruction waits")
	return command
}

func (t trial) place() (at wire.Point, err error) {
	_, err = fmt.Sscanf(strings.ReplaceAll(textfold.Code(t.at), " ", ""), "%f,%f", &at.Latitude, &at.Longitude)
	if err != nil || !(math.Abs(at.Latitude) < 90 && math.Abs(at.Longitude) <= 180) {
		return at, phrase.New("--at: must be a latitude and a longitude, such as 35.68,139.77")
	}
	return at, nil
}

func (t trial) run(command *cobra.Command) error {
	at, err := t.place()
	if err != nil {
		return err
	}
	settings, err := t.settings()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(command.Context())
	defer cancel()
	center := cmp.Or(textfold.Code(t.center), settings.Centers[0].ID)
	bench, err := server.StartBench(ctx, settings, center)
	if err != nil {
		return err
	}
	l := cli.Language(command)
	command.PrintErrf(l.T(
		"受入試験です。実際の緊急通報には使えません。端末に次の内容を設定してください。つながると始まります。\n  接続先: %s\n  信頼する証明書: %s\n  消防指令センター: %s\n\n",
		"This is an acceptance test, and no public emergency service. It starts when a terminal connects with these.\n  URL: %s\n  CA file: %s\n  Center: %s\n\n",
	), bench.URL, bench.CAFile, center)
	report := acceptance.Run(ctx, &bench.Line, acceptance.Config{
		Center: center, At: at, PhotoURL: bench.PhotoURL, Patience: t.patience,
		Prompt: func(p acceptance.Prompt) {
			command.PrintErrf("[%d/%d] %s\n", p.Step, p.Steps, l.T(p.Words.Japanese, p.Words.English))
		},
	})
	fmt.Fprint(command.OutOrStdout(), report.Text(l))
	path := filepath.Join(filepath.Dir(bench.CAFile), time.Now().In(wire.JST()).Format("report-20060102-150405.txt"))
	if err := atomicfile.Write(path, []byte(report.Text(l))); err != nil {
		return err
	}
	command.PrintErrf("\n%s\n%s %s\n", report.Verdict(l), l.T("報告書:", "The report is in"), path)
	if !report.Passed() {
		return phrase.New("the terminal has not passed")
	}
	return nil
}
