package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"hinomi/internal/gateway"

	"github.com/spf13/cobra"

	"hinomi/internal/drill/scenario"
	"hinomi/internal/drill/server"
	"hinomi/internal/text/cli"
	"hinomi/internal/text/words"
)

func serve(command *cobra.Command, f *flags) error {
	settings, err := f.settings()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(command.Context())
	defer cancel()
	server, err := server.Start(ctx, settings, cli.Language(command).Writer(command.ErrOrStderr()))
	if err != nil {
		return err
	}
	if all, fault := server.Site.Scenarios(); f.play != "" && scenario.Find(all, f.play) == nil {
		_, err = server.Site.Play("", f.play)
		return err
	} else if fault != nil {
		cli.Warn(command, fault.Error())
	}
	introduce(command.OutOrStdout(), cli.Language(command), server)
	if f.play != "" {
		return play(ctx, server, f.play)
	}
	<-ctx.Done()
	return nil
}

// introduce keeps its English headings in Japanese too, as a script may look for them.
func introduce(out io.Writer, l words.Lang, server *server.Server) {
	fmt.Fprint(out, l.T("このゲートウェイは訓練用です。実際の緊急通報には使えません。\n", ""))
	fmt.Fprint(out, "This gateway is for drills. It is not a public emergency service.\n\n")
	fmt.Fprintf(out, "%sThe trainer's page:\n  %s\n\n", l.T("指導者のページ\n", ""), server.TrainerURL)
	fmt.Fprintf(out, "%sDesks:\n", l.T("卓を起動するコマンド\n", ""))
	for _, desk := range server.Desks {
		fmt.Fprintf(out, "  hinomi run --config \"%s\"\n", desk.Path)
	}
	fmt.Fprintf(out, "\n%sPhones:\n", l.T("通報者の画面\n", ""))
	listPhones(out, server, (*gateway.Phone).URL)
	if server.PlainURL != "" {
		fmt.Fprintf(out, "\n%sFeature phones, without TLS:\n", l.T("携帯電話の画面（暗号化なし）\n", ""))
		listPhones(out, server, func(phone *gateway.Phone) string { return server.PlainURL + phone.Path() })
	}
	fmt.Fprint(out, l.T("\n受入試験（端末が本番の通報として扱います）では、次の証明書を信頼し、次の URL につなぎます。", ""))
	fmt.Fprintf(out, "\nFor an acceptance test, in which a terminal takes the calls for real ones, trust %s and connect to:\n", server.CAFile)
	for _, center := range server.Site.Centers {
		fmt.Fprintf(out, "  %s  (%s)\n", server.DeskURL(center, false), center)
	}
}

func listPhones(out io.Writer, server *server.Server, url func(*gateway.Phone) string) {
	server.Gateway.Do(func() {
		for _, phone := range server.Site.Phones {
			profile := phone.User().Profile
			fmt.Fprintf(out, "  %s  %s (%s)\n", url(phone), profile.Person.Name, profile.Region)
		}
	})
}

func relayCommand(f *flags) *cobra.Command {
	command := &cobra.Command{
		Use: "relay", Short: "Be the relay between gateways that the settings name, until interrupted", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings, err := f.settings()
			if err != nil {
				return err
			}
			l := cli.Language(command)
			queues, err := server.StartRelay(command.Context(), settings, l.Writer(command.ErrOrStderr()))
			if err != nil {
				return err
			}
			fmt.Fprintln(command.OutOrStdout(), l.T("この中継サーバーは訓練用です。受け持つキュー:", "This relay is for drills. Its queues:"), strings.Join(queues, " "))
			<-command.Context().Done()
			return nil
		},
	}
	f.addData(command)
	return command
}

func play(ctx context.Context, server *server.Server, id string) error {
	g, center := server.Gateway, server.Site.Centers[0]
	await := func(holds func() bool) {
		for done := false; !done && ctx.Err() == nil; time.Sleep(200 * time.Millisecond) {
			g.Do(func() { done = holds() })
		}
	}
	await(func() bool { return g.Desks(center) > 0 })
	run, err := server.Site.Play(center, id)
	if run != nil {
		await(run.Over)
	}
	return err
}
