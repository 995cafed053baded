package furigana

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/table"
	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

const maxFile = 2 << 20

// The headers by which the two columns are recognised.
var (
	wordHeaders    = strings.Fields("語 語句 単語 漢字 表記 名称 地名 word kanji base")
	readingHeaders = strings.Fields("よみ 読み 読み方 よみかた よみがな 読み仮名 ふりがな かな reading kana furigana ruby")
)

// ReadFile reads a center's own readings: a word and its reading on each line, as a spreadsheet
// or an editor saves them. With an error it also returns the lines that were sound.
func ReadFile(path string) ([]wire.Span, error) {
	text, err := table.ReadText(path, maxFile)
	if err != nil {
		return nil, err
	}
	return parseFile(path, text)
}

func parseFile(path, text string) ([]wire.Span, error) {
	rows, err := table.Parse(text)
	if err != nil {
		return nil, phrase.Errorf("%s: %w", path, err)
	}
	wordColumn, readingColumn, first := findColumns(rows)
	var words []wire.Span
	var faults []error
	seen := map[string]string{}
	for _, row := range rows[first:] {
		if len(row.Cells) == 1 { // a line typed by hand, with another separator than the rest
			row.Cells = strings.FieldsFunc(row.Cells[0], func(r rune) bool { return strings.ContainsRune(",，、\t", r) })
		}
		word := wire.Span{Base: row.Cell(wordColumn), Reading: kana(row.Cell(readingColumn))}
		fault := func(problem string) { faults = append(faults, phrase.Errorf("%s:%d: %s", path, row.Line, problem)) }
		switch earlier, listed := seen[word.Base]; {
		case word.Base == "" || word.Reading == "":
			fault("expected a word and its reading, as in 放出,はなてん")
		case !isReading(word.Reading):
			fault(fmt.Sprintf("the reading %q is not in kana", textfold.OneLine(row.Cell(readingColumn), 30)))
		case listed && earlier != word.Reading:
			fault(fmt.Sprintf("%s is already read as %s", textfold.OneLine(word.Base, 30), earlier))
		case !listed:
			words = append(words, word)
			seen[word.Base] = word.Reading
		}
	}
	if len(words)+len(faults) == 0 {
		return nil, phrase.Errorf("%s: there are no readings in it", path)
	}
	return words, errors.Join(faults[:min(len(faults), 20)]...)
}

// findColumns goes by a header row if there is one, and else passes over a title.
func findColumns(rows []table.Row) (word, reading, firstRow int) {
	for i, row := range rows[:min(len(rows), 10)] {
		named := func(headers []string) int {
			return slices.IndexFunc(row.Cells, func(cell string) bool { return slices.Contains(headers, textfold.Bare(cell)) })
		}
		word = named(wordHeaders)
		reading = named(readingHeaders)
		if word >= 0 && reading >= 0 {
			return word, reading, i + 1
		}
	}
	if len(rows) > 1 && rows[0].Cell(1) == "" {
		firstRow = 1
	}
	return 0, 1, firstRow
}

func kana(text string) string {
	return strings.Join(strings.Fields(textfold.Hiragana(norm.NFKC.String(text))), "")
}

func isReading(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return !unicode.Is(unicode.Hiragana, r) && r != 'ー' })
}
