package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"os"
	"strings"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/desk"
	"hinomi/internal/sound"
	"hinomi/session"
	"hinomi/storage"
)

// terminal is a desk at work, with its journal open.
type terminal struct {
	desk    *desk.Desk
	journal *storage.Journal
	stop    func() error
}

// startTerminal is the one way in which a desk is put together, for real calls and the demo alike.
func startTerminal(ctx context.Context, settings *config.Config, linkConfig client.Config, dataDir string, drill bool) (*terminal, error) {
	link, err := client.New(linkConfig)
	if err != nil {
		return nil, err
	}
	journal, err := storage.Open(ctx, dataDir)
	if errors.Is(err, storage.ErrInUse) {
		return nil, errors.Join(err, errors.New("use the window that is already open, or give this desk its own folder with --data"))
	} else if err != nil {
		return nil, err
	}
	host, _ := os.Hostname()
	d, err := desk.New(ctx, desk.Parts{
		Link: link, Journal: journal, Speaker: sound.NewSpeaker(),
		Session: session.Config{
			Center: settings.Center.ID, Host: cmp.Or(settings.Callee.ViaHost, host, "localhost"),
			Instance: strings.ToLower(rand.Text()[:10]),
			MaxCalls: settings.Calls.Max, RefusedLanguages: settings.Calls.RefuseLanguages, Drill: drill,
		},
	})
	if err != nil {
		return nil, errors.Join(err, journal.Close())
	}
	ctx, cancel := context.WithCancel(ctx)
	result := make(chan error, 1)
	go func() { result <- d.Run(ctx) }()
	return &terminal{d, journal, func() error {
		cancel()
		if err := <-result; err != nil {
			return err // closing would wait for the disk that has just failed
		}
		return journal.Close()
	}}, nil
}
