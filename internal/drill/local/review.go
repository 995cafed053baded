package local

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path/filepath"

	"hinomi/client"
	"hinomi/internal/base/atomicfile"
	"hinomi/internal/drill/debrief"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/text/words"
)

// Review opens a past drill's records, with its map, until ctx ends.
func (s Setup) Review(ctx context.Context, past *debrief.Debrief) (*terminal.Terminal, error) {
	own, err := s.settingsFor(ctx, past.OwnMap)
	if err != nil {
		return nil, err
	}
	own.DataDir, own.Furigana.Enabled = past.Dir, false
	return s.open(ctx, own, terminal.Parts{Drill: true, Link: noLink{}, Speaker: noSpeaker{}})
}

// PrintDebrief saves a debrief as a PDF in its drill's folder.
func (s Setup) PrintDebrief(past *debrief.Debrief) (path string, err error) {
	return save(filepath.Join(past.Dir, "debrief.pdf"), func(out io.Writer) error { return s.printer().WritePDF(out, past) })
}

// PrintHistory saves a list of drills as a PDF in the drills' folder.
func (s Setup) PrintHistory(all []*debrief.Debrief) (path string, err error) {
	dir, err := s.Dir()
	if err != nil {
		return "", err
	}
	return save(filepath.Join(dir, "history.pdf"), func(out io.Writer) error { return s.printer().WriteHistory(out, all) })
}

func (s Setup) printer() debrief.Printer {
	return debrief.Printer{Lang: words.Lang(s.Settings.Screen.Language)}
}

func save(path string, write func(io.Writer) error) (string, error) {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return "", err
	}
	return path, atomicfile.Write(path, content.Bytes())
}

type noLink struct{}

func (noLink) Run(context.Context, client.Listener) {}
func (noLink) Send([]byte)                          {}
func (noLink) Reconfigure(client.Config) error      { return errors.ErrUnsupported }
func (noLink) FetchPhoto(context.Context, string, func(int64, int64)) ([]byte, error) {
	return nil, client.ErrPhotoMissing
}

type noSpeaker struct{}

func (noSpeaker) Run(context.Context, func(error)) {}
func (noSpeaker) Play(desk.Tone)                   {}
func (noSpeaker) SetVolume(int)                    {}
