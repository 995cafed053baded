package textfile

import (
	"encoding/csv"
	"strings"
	"unicode"
)

// Row is one record of a table, with its cells trimmed.
type Row struct {
	Line  int
	Cells []string
}

// Cell returns "" for a column that the row does not reach.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Rows reads a table whose cells are divided by commas, tabs, semicolons, bars or spaces,
// whichever its first lines have most often. Empty rows and lines that start with # are left out.
func Rows(text string) []Row {
	if rest, found := strings.CutPrefix(text, "sep="); found { // Excel's hint
		_, rest, _ = strings.Cut(rest, "\n")
		text = "\n" + rest
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator(text)
	reader.Comment = '#'
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = reader.Comma != '\t'
	var rows []Row
	for {
		// With lazy quotes and any number of fields, the only error is the end.
		cells, err := reader.Read()
		if err != nil {
			return rows
		}
		for i, cell := range cells {
			cells[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
		}
		if line, _ := reader.FieldPos(0); strings.Join(cells, "") != "" {
			rows = append(rows, Row{line, cells})
		}
	}
}

func separator(text string) rune {
	lines := strings.SplitN(text, "\n", 51)
	best, most := ',', 0
	for _, candidate := range ",\t;|，、　 " {
		count := 0
		for _, line := range lines[:min(len(lines), 50)] {
			if strings.ContainsRune(strings.TrimSpace(line), candidate) && !strings.HasPrefix(line, "#") {
				count++
			}
		}
		// A space may stand in any cell, so it has to be clearly ahead.
		if count > most && (!unicode.Is(unicode.Zs, candidate) || count > 2*most+1 || most == 0) {
			best, most = candidate, count
		}
	}
	return best
}
