package table

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode"

	"hinomi/internal/base/phrase"
)

const (
	maxRow     = 1 << 20 // bytes
	sampleSize = 64 << 10
	maxCells   = 20_000
	sampleRows = 50
)

// CSV reads UTF-8 text whose cells are divided by commas, tabs, semicolons, bars or spaces,
// whichever divides its first rows most evenly. Empty rows are left out.
//
// encoding/csv would either refuse a stray quote, or let an unclosed one swallow the rows after it.
func CSV(text io.Reader) Rows {
	return func(yield func(Row, error) bool) {
		buffered := bufio.NewReaderSize(text, sampleSize)
		sample, err := buffered.Peek(sampleSize)
		if err != nil && !errors.Is(err, io.EOF) {
			yield(Row{}, err)
			return
		}
		split(buffered, separatorOf(sample))(yield)
	}
}

// separatorOf prefers the candidate that divides the most rows into the same number of cells.
func separatorOf(sample []byte) rune {
	best, most := ',', 0
	for _, candidate := range ",\t;|，、　 " {
		count, width := evenness(sample, candidate)
		score := count * min(width, 4)
		inProse := candidate == '、' || unicode.Is(unicode.Zs, candidate) // so it has to be clearly ahead
		if score > most && (!inProse || score > 3*most) {
			best, most = candidate, score
		}
	}
	return best
}

func evenness(sample []byte, separator rune) (count, width int) {
	widths := map[int]int{}
	seen, divided := 0, 0
	for row, err := range split(bytes.NewReader(sample), separator) {
		seen++
		if err != nil || seen > sampleRows {
			break
		}
		if len(row.Cells) > 1 && !row.IsComment() {
			divided++
			widths[len(row.Cells)]++
			if widths[len(row.Cells)] > count {
				count, width = widths[len(row.Cells)], len(row.Cells)
			}
		}
	}
	return count + divided, width
}

// splitter divides lines into cells.
type splitter struct {
	lines     *bufio.Scanner
	separator string
	line      int
}

func split(text io.Reader, separator rune) Rows {
	return func(yield func(Row, error) bool) {
		s := splitter{lines: bufio.NewScanner(text), separator: string(separator)}
		s.lines.Buffer(nil, maxRow)
		s.lines.Split(scanLine)
		for s.next() {
			isExcelsHint := s.line == 1 && strings.HasPrefix(s.lines.Text(), "sep=")
			isFence := bytes.HasPrefix(s.lines.Bytes(), []byte("```"))
			if isExcelsHint || isFence {
				continue
			}
			row, err := s.row()
			if err != nil {
				yield(row, err)
				return
			}
			if row.tidy() && !yield(row, nil) {
				return
			}
		}
		if errors.Is(s.lines.Err(), bufio.ErrTooLong) {
			yield(Row{}, phrase.Errorf("line %d is longer than the limit of 1 MiB", s.line+1))
		} else if s.lines.Err() != nil {
			yield(Row{}, s.lines.Err())
		}
	}
}

// scanLine ends a line at LF, CRLF or CR.
func scanLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+2 >= len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\r\n")): // CRLF that was converted twice
		return end + 3, data[:end], nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

func (s *splitter) next() bool {
	s.line++
	if s.lines.Scan() {
		return true
	}
	s.line--
	return false
}

// row reads the line in hand, and those over which a quoted cell goes on.
func (s *splitter) row() (row Row, err error) {
	rest := s.lines.Text()
	count := strings.Count(rest, s.separator) + 1
	if count > maxCells {
		return row, phrase.Errorf("line %d has more than the limit of 20,000 cells", s.line)
	}
	row = Row{Line: s.line, Cells: make([]string, 0, count)}
	if strings.HasPrefix(rest, "#") {
		rest = strings.ReplaceAll(rest, `"`, "")
	}
	for more := true; more; {
		var cell string
		rest = strings.TrimLeft(rest, " 　")
		if strings.HasPrefix(rest, `"`) {
			cell, rest, more, err = s.quoted(rest[1:])
		} else {
			cell, rest, more = strings.Cut(rest, s.separator)
		}
		row.Cells = append(row.Cells, cell)
	}
	return row, err
}

// quoted reads a cell from after its opening quote. Words after the closing quote are forgiven on
// the line that opened it. On a later line they show that the quote opens another cell.
func (s *splitter) quoted(text string) (cell, rest string, more bool, err error) {
	opened := s.line
	var built strings.Builder
	for built.Len() < maxRow {
		before, after, found := strings.Cut(text, `"`)
		built.WriteString(before)
		if !found {
			if !s.next() {
				break
			}
			built.WriteByte('\n')
			text = s.lines.Text()
			continue
		}
		if strings.HasPrefix(after, `"`) {
			built.WriteByte('"')
			text = after[1:]
			continue
		}
		tail, rest, more := strings.Cut(after, s.separator)
		stray := strings.TrimSpace(tail) != ""
		switch {
		case stray && s.line > opened, stray && strings.HasSuffix(before, s.separator):
			return "", "", false, unclosed(opened)
		case stray && strings.Contains(tail, `"`):
			built.WriteByte('"')
			text = after
		default:
			return built.String() + tail, rest, more, nil
		}
	}
	return "", "", false, unclosed(opened)
}

func unclosed(line int) error {
	return phrase.Errorf(`line %d: unclosed quote; a cell starts with " and does not end with one`, line)
}
