// Package imports takes a center's files into a desk, for the window. Each import shows what it has read, and changes nothing until that is confirmed.
package imports

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/text/words"
	"hinomi/maps"
)

// Kind is what is imported.
type Kind string

// The kinds.
const (
	Maps      Kind = "maps"
	Cards     Kind = "cards"
	Signs     Kind = "signs"
	Readings  Kind = "readings"
	Buildings Kind = "buildings"
)

// Style is how a line of a preview is shown.
type Style int

// The styles.
const (
	Detail Style = iota
	Heading
	Warning
)

// Line is one of a preview.
type Line struct {
	Style Style
	Text  string
}

// ErrDeclined says that a preview was not confirmed.
var ErrDeclined = maps.ErrDeclined

// Import is one request. Its functions are called on the goroutine of Run.
type Import struct {
	words.Lang
	Settings config.Config
	Kind     Kind
	Paths    []string
	Choices  maps.ImportOptions // for maps that cannot be made out

	Progress func(text string)
	Confirm  func(preview []Line) bool
}

// Run does the import. It returns the change to the settings that puts the files to use, or nil if none is needed.
func (i Import) Run(ctx context.Context) (change func(*config.Config), err error) {
	if i.Kind == Maps {
		return nil, i.maps(ctx)
	}
	if len(i.Paths) != 1 {
		return nil, phrase.New("choose one file")
	}
	path := i.Paths[0]
	i.Progress(filepath.Base(path))
	switch i.Kind {
	case Cards:
		return i.adopt(path, i.cards, func(c *config.Config) *string { return &c.Cards.File })
	case Signs:
		return i.adopt(path, i.signs, func(c *config.Config) *string { return &c.Cards.SignsFile })
	case Readings:
		return i.adopt(path, i.readings, func(c *config.Config) *string { return &c.Furigana.ReadingsFile })
	default:
		return nil, i.buildings(ctx, path)
	}
}

func (i Import) maps(ctx context.Context) error {
	dir, err := i.Settings.MapsDir()
	if err != nil {
		return err
	}
	options := i.Choices
	options.Progress = func(path string, count int) {
		i.Progress(fmt.Sprintf(i.T("%s  %d 件", "%s  %d"), filepath.Base(path), count))
	}
	options.Confirm = func(results []maps.Imported) bool { return i.Confirm(i.mapsPreview(results)) }
	_, err = maps.Import(ctx, dir, i.Paths, options)
	if errors.Is(ctx.Err(), context.Canceled) && err != nil {
		return ErrDeclined
	}
	return err
}

func (i Import) mapsPreview(results []maps.Imported) (lines []Line) {
	var passedOver []Line
	for _, result := range results {
		name := filepath.Base(result.Path)
		if result.Contents == "" {
			for _, remark := range result.Remarks {
				passedOver = append(passedOver, Line{Detail, words.Join(name, i.Why(remark))})
			}
			continue
		}
		lines = append(lines, Line{Heading, words.Join(i.Reword(result.Contents), words.Aside(name))})
		if result.Sample != "" {
			lines = append(lines, Line{Detail, i.T("最初の行：", "The first row: ") + result.Sample})
		}
		for _, remark := range result.Remarks {
			lines = append(lines, Line{Warning, i.Why(remark)})
		}
	}
	return append(lines, passedOver...)
}
