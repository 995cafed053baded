package imports

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
	"hinomi/internal/config"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/furigana"
	"hinomi/internal/text/words"
	"hinomi/internal/triage/cards"
	"hinomi/internal/triage/signs"
	"hinomi/internal/voice/sites"
)

const sampleRows = 8

// KindOfWords tells cards, words for danger signs and readings apart, for a file that has been dropped.
func KindOfWords(path string) Kind {
	text, _ := textfile.Read(path, 4<<20) // reading it as what it seems to be will say what is wrong
	switch text = strings.ToLower(text); {
	case strings.Contains(text, "[[cards]]"):
		return Cards
	case strings.Contains(text, "[[signs]]"), strings.Contains(text, "[parts]"):
		return Signs
	case strings.EqualFold(filepath.Ext(path), ".toml"):
		return Cards
	}
	return Readings
}

// Keep copies a file beside the settings, so that it stays in use when the stick or the share that it came from has gone.
// It returns the copy's path from the settings' folder. That has the content's hash, so no file in use is ever overwritten.
func Keep(settings *config.Config, path string) (string, error) {
	const most = 16 << 20
	if info, err := os.Stat(path); err == nil && info.Size() > most {
		return "", phrase.Errorf("%s: larger than the limit of %d KiB", path, most>>10)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(content)
	name := filepath.Join("files", hex.EncodeToString(sum[:4]), filepath.Base(path))
	return name, atomicfile.Write(filepath.Join(filepath.Dir(settings.Path), name), content)
}

// adopt imports a file that one key of the settings names.
func (i Import) adopt(path string, preview func(string) ([]Line, error), key func(*config.Config) *string) (func(*config.Config), error) {
	lines, err := preview(path)
	if err != nil {
		return nil, err
	}
	if !i.Confirm(lines) {
		return nil, ErrDeclined
	}
	name, err := Keep(&i.Settings, path)
	return func(c *config.Config) { *key(c) = name }, err
}

// cards refuses a deck that breaks its own rules, as it could give a harmful instruction.
func (i Import) cards(path string) ([]Line, error) {
	deck, err := cards.Load(path)
	if err != nil {
		return nil, err
	}
	found, mend := deck.Doubt().Explain(i.Lang)
	if deck.Doubt() == cards.KnownUnsafe {
		return nil, phrase.Errorf("%s", found)
	}
	i.Progress(i.T("規則が成り立つか、すべての流れを調べています", "Proving the rules on every path"))
	var broken error
	for _, verdict := range deck.Prove() {
		if verdict.Problem != "" {
			broken = errors.Join(broken, phrase.Errorf("the rule %q does not hold: %s", i.Say(verdict.Rule.Title()), verdict.Problem))
		}
	}
	summary := fmt.Sprintf(i.T("定型文 %d 件、成り立つ規則 %d 件", "Cards: %d. Rules that hold: %d"), len(deck.Cards), len(deck.Rules))
	lines := []Line{{Heading, summary}}
	if found != "" {
		lines = append(lines, Line{Warning, words.Join(found, mend)})
	}
	if deck.ApprovedBy == "" {
		return append(lines, Line{Warning, i.T("医師の承認（approved_by）がありません", "No doctor has approved them: approved_by is empty")}), broken
	}
	return append(lines, Line{Detail, i.T("承認：", "Approved by ") + deck.ApprovedBy}), broken
}

func (i Import) signs(path string) ([]Line, error) {
	_, err := signs.Load(path)
	return []Line{
		{Heading, words.Join(i.T("緊急の兆候の語", "Words for danger signs"), words.Aside(filepath.Base(path)))},
		{Detail, i.T("誤りはありません。組み込みの語に加えて使います。", "It has no faults. Its words are added to the built-in ones.")},
	}, err
}

func (i Import) readings(path string) ([]Line, error) {
	readings, err := furigana.ReadFile(path)
	isMostlyFaults := err != nil && len(readings) <= strings.Count(err.Error(), "\n") // and so some other file
	if isMostlyFaults || len(readings) == 0 {
		return nil, err
	}
	lines := []Line{{Heading, fmt.Sprintf(i.T("読み %d 件。いまの読みのファイルと置き換えます", "Readings: %d. They replace the present file"), len(readings))}}
	if err != nil {
		lines = append(lines, Line{Warning, i.Why(err)})
	}
	for _, reading := range readings[:min(sampleRows, len(readings))] {
		lines = append(lines, Line{Detail, reading.Base + "  →  " + reading.Reading})
	}
	return lines, nil
}

func (i Import) buildings(ctx context.Context, path string) error {
	dataDir, err := i.Settings.Data()
	if err != nil {
		return err
	}
	read, err := sites.ReadFile(path, sites.DefaultExpiry)
	if err != nil {
		return err
	}
	lines := []Line{{Heading, fmt.Sprintf(i.T("建物の番号 %d 件。登録済みの番号に加えます", "Buildings' numbers: %d. They are added to those there are"), len(read))}}
	table, err := sites.Load(dataDir)
	if err != nil {
		table = sites.Table{}
		lines = append(lines, Line{Warning, i.T("登録済みの表は読めないため、置き換えます：", "The present table is replaced, as it cannot be read: ") + i.Why(err)})
	}
	if unplaced := mapdata.PlaceSites(ctx, &i.Settings, read); unplaced > 0 {
		lines = append(lines, Line{Warning, fmt.Sprintf(i.T("%d 件は、住所を地図で見つけられません", "Not found on the map: %d"), unplaced)})
	}
	for _, number := range slices.Sorted(maps.Keys(read))[:min(sampleRows, len(read))] {
		lines = append(lines, Line{Detail, words.Join(words.Phone(number), read[number].Name(), read[number].Address)})
	}
	if ctx.Err() != nil || !i.Confirm(lines) {
		return ErrDeclined
	}
	maps.Copy(table, read)
	return table.Save(dataDir)
}

// Check reads a file of cards, words or readings as an import does, but allows it no fault at all.
func Check(l words.Lang, kind Kind, path string) (err error) {
	i := Import{Lang: l, Progress: func(string) {}}
	switch kind {
	case Cards:
		_, err = i.cards(path)
	case Signs:
		_, err = i.signs(path)
	default:
		_, err = furigana.ReadFile(path)
	}
	return err
}
