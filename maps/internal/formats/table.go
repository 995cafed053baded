package formats

import (
	"slices"
	"strconv"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/table"
	"hinomi/internal/text/textfold"
)

// The headings must be among this many rows at the top of a sheet.
const headingReach = 30

// ErrNotWanted says that a file is part of a published set, and has nothing that a map needs.
var ErrNotWanted = phrase.New("passed over: it lists only prefectures or municipalities")

// readTable finds the headings of each sheet, and hands on the rows under them.
func readTable(rows table.Rows, chosen []Choice, take func(record) error) error {
	var head *heading
	var above []table.Row
	var widest []string
	sheet, found := "", false
	for row, err := range rows {
		if err != nil {
			return err
		}
		if row.Sheet != sheet {
			sheet, head, above = row.Sheet, nil, nil
		}
		if head == nil && len(above) >= headingReach && sheet == "" {
			break
		}
		if head == nil && len(above) < headingReach {
			head = headingOf(row, above, chosen)
			row.Cells = slices.Clone(row.Cells[:min(len(row.Cells), maxColumns)])
			above = append(above, row)
			if len(row.Cells) > len(widest) {
				widest = row.Cells
			}
		}
		if head == nil || slices.Equal(row.Cells, head.names) || row.IsComment() && len(row.Cells) < len(head.names) {
			continue
		}
		found = true
		if err := take(record{heading: head, at: Position{row.Line, true}, cells: row.Cells}); err != nil {
			return err
		}
	}
	if found || head != nil || widest == nil {
		return nil
	}
	return noHeadings(widest, chosen)
}

// headingOf returns nil unless row has the headings. If the columns are chosen by number, it may be the first row of data.
func headingOf(row table.Row, above []table.Row, chosen []Choice) *heading {
	head := &heading{names: row.Cells[:min(len(row.Cells), maxColumns)], title: row.Sheet}
	for _, title := range above {
		head.title += " " + title.Cells[0]
	}
	l := layoutOf(head, chosen)
	if !l.has(latColumn, lonColumn) && !l.has(pointColumn) && l.registry == Unknown {
		return nil
	}
	cells := l.fields(row.Cells)
	if _, err := pointOf(&cells); err == nil {
		head.names = make([]string, len(row.Cells))
		for i := range head.names {
			head.names[i] = strconv.Itoa(i + 1)
		}
	}
	return head
}

func noHeadings(names []string, chosen []Choice) error {
	l := layoutOf(&heading{names: names}, chosen)
	if slices.Contains(names, "lg_code") {
		return ErrNotWanted
	}
	if err := l.missing(chosen, names); err != nil {
		return err
	}
	return phrase.Errorf("no columns of latitude and longitude were found among: %s; name them with --column lat=NAME --column lon=NAME",
		listed(names))
}

func listed(names []string) string { return textfold.OneLine(strings.Join(names, ", "), 300) }
