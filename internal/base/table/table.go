// Package table reads the rows of a CSV file or an Excel workbook, as people save them.
package table

import (
	"bytes"
	"io"
	"iter"
	"os"
	"strings"
	"unicode"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
)

// Row is one record of a table, with its cells trimmed. It has at least one that is not empty.
type Row struct {
	Sheet string // of a workbook
	Line  int
	Cells []string
}

// Rows is a table that is read as it is ranged over. An error ends it.
type Rows = iter.Seq2[Row, error]

// Cell returns "" for a column that the row does not reach.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// IsComment reports whether the row starts with #. Some published tables start their headings so.
func (r Row) IsComment() bool { return strings.HasPrefix(r.Cells[0], "#") }

// tidy trims the cells, and reports whether any is left.
func (r Row) tidy() (filled bool) {
	for i, cell := range r.Cells {
		r.Cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == '\x1a' || r == 0 })
		filled = filled || r.Cells[i] != ""
	}
	return filled
}

// ErrOldWorkbook is the fault of an .xls file, and of a workbook that has a password.
var ErrOldWorkbook = phrase.New("this is an old Excel file, or one with a password; save it as .xlsx or CSV")

// IsWorkbook reports whether the file starts as an Excel file does, of either age.
func IsWorkbook(path string) bool {
	return startsWith(path, "PK\x03\x04") || startsWith(path, oldWorkbook)
}

const oldWorkbook = "\xd0\xcf\x11\xe0"

func startsWith(path, start string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, int64(len(start))))
	return bytes.Equal(head, []byte(start))
}

// ReadText returns a small table as CSV text. Of a workbook it returns the first sheet that is not
// empty, with each row on the line of its number. A table of more than limit bytes is refused.
func ReadText(path string, limit int64) (string, error) {
	if !IsWorkbook(path) {
		return textfile.Read(path, limit)
	}
	var text strings.Builder
	sheet, line := "", 0
	for row, err := range Workbook(path) {
		if err != nil {
			return "", phrase.Errorf("%s: %w", path, err)
		}
		if line > 0 && row.Sheet != sheet {
			break
		}
		text.WriteString(strings.Repeat("\n", row.Line-line-1))
		sheet, line = row.Sheet, row.Line
		for i, cell := range row.Cells {
			row.Cells[i] = `"` + strings.NewReplacer(`"`, `""`, "\n", " ", "\r", "").Replace(cell) + `"`
		}
		text.WriteString(strings.Join(row.Cells, ",") + "\n")
		if int64(text.Len()) > limit {
			return "", phrase.Errorf("%s: larger than the limit of %d KiB", path, limit>>10)
		}
	}
	return text.String(), nil
}

// Parse returns all the rows of CSV text, but for comments.
func Parse(text string) (rows []Row, err error) {
	for row, err := range CSV(strings.NewReader(text)) {
		if err != nil {
			return nil, err
		}
		if !row.IsComment() {
			rows = append(rows, row)
		}
	}
	return rows, nil
}
