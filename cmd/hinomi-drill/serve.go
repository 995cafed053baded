package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"hinomi/internal/drill/scenario"
	"hinomi/internal/drill/server"
)

func serve(command *cobra.Command, f *flags) error {
	settings, err := f.settings()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(command.Context())
	defer cancel()
	server, err := server.Start(ctx, settings, command.ErrOrStderr())
	if err != nil {
		return err
	}
	if all, fault := server.Site.Scenarios(); f.play != "" && scenario.Find(all, f.play) == nil {
		_, err = server.Site.Play("", f.play)
		return err
	} else if fault != nil {
		command.PrintErrln("warning:", fault)
	}
	introduce(command.OutOrStdout(), server)
	if f.play != "" {
		return play(ctx, server, f.play)
	}
	<-ctx.Done()
	return nil
}

func introduce(out io.Writer, server *server.Server) {
	fmt.Fprintf(out, "This gateway is for drills. It is not a public emergency service.\n\nThe trainer's page:\n  %s\n\nDesks:\n", server.TrainerURL)
	for _, desk := range server.Desks {
		fmt.Fprintf(out, "  hinomi run --config \"%s\"\n", desk.Path)
	}
	fmt.Fprintln(out, "\nPhones:")
	for _, phone := range server.Site.Phones {
		profile := phone.User().Profile
		fmt.Fprintf(out, "  %s  %s (%s)\n", phone.URL(), profile.Person.Name, profile.Region)
	}
	fmt.Fprintf(out, "\nFor an acceptance test, in which a terminal takes the calls for real ones, trust %s and connect to:\n", server.CAFile)
	for _, center := range server.Site.Centers {
		fmt.Fprintf(out, "  %s  (%s)\n", server.DeskURL(center, false), center)
	}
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
