package formats

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"os"

	"github.com/paulmach/orb"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/table"
	"hinomi/internal/base/textfile"
)

const (
	// MaxFile is the most bytes that a file of features may have, also after unpacking.
	MaxFile = 1 << 30
	// maxFeature bounds the memory, as each feature is read whole.
	maxFeature = 24 << 20
	maxParts   = 500_000 // members or elements of one feature
	maxColumns = 2000
)

// ErrTooLarge is the fault of a file past MaxFile.
var ErrTooLarge = phrase.New("it holds more than the limit of 1 GiB; divide it, or take a smaller area")

var errLargeFeature = phrase.New("one feature is past the limit of 24 MiB, 500,000 parts or 2,000 properties; divide it")

// heading is what the records of one table share.
type heading struct {
	names []string
	title string // of the sheet or folder, and whatever stands above the headings
	crs   string // as the file declares it
}

// record is one row or feature, before its meaning is known.
type record struct {
	*heading
	at       Position
	cells    []string
	geometry orb.Geometry // nil if the cells have the position
}

// Position says where in a file something stands.
type Position struct {
	Number int
	IsLine bool // or else it counts features
}

// Fault puts the position before an error.
func (p Position) Fault(err error) error {
	if p.IsLine {
		return phrase.Errorf("line %d: %w", p.Number, err)
	}
	return phrase.Errorf("feature %d: %w", p.Number, err)
}

// records reads a file from its start each time that it is ranged over. An error ends it.
type records = iter.Seq2[record, error]

// errStopped ends a reading whose records are no longer wanted.
var errStopped = phrase.New("stopped")

// sequence makes records of a function that hands each to take, and returns what take returns.
func sequence(read func(take func(record) error) error) records {
	return func(yield func(record, error) bool) {
		err := read(func(r record) error {
			if !yield(r, nil) {
				return errStopped
			}
			return nil
		})
		if err != nil && !errors.Is(err, errStopped) {
			yield(record{}, err)
		}
	}
}

// recordsOf tells a file's format by its content.
func recordsOf(path string, chosen []Choice) (records, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	head, _ := bufio.NewReader(file).Peek(4) // a shorter file is text
	switch {
	case table.IsWorkbook(path):
		return sequence(func(take func(record) error) error { return readTable(table.Workbook(path), chosen, take) }), nil
	case bytes.Equal(head, shapefileCode):
		return sequence(func(take func(record) error) error { return readShapefile(path, take) }), nil
	}
	gzipped := bytes.HasPrefix(head, []byte{0x1f, 0x8b})
	if err := checkSize(file, gzipped); err != nil {
		return nil, err
	}
	return sequence(func(take func(record) error) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		if !gzipped {
			return readText(file, chosen, take)
		}
		unpacked, err := gzip.NewReader(file)
		if err != nil {
			return err
		}
		return readText(unpacked, chosen, take)
	}), nil
}

// checkSize believes a gzip file's trailer when it says too much. Otherwise it unpacks the file
// into nothing, since the trailer may lie, and that also finds a file that is cut short.
func checkSize(file *os.File, gzipped bool) error {
	stat, err := file.Stat()
	if err != nil {
		return err
	}
	if stat.Size() > MaxFile {
		return ErrTooLarge
	}
	if !gzipped {
		return nil
	}
	const bestRatio = 1032
	var trailer [4]byte
	_, _ = file.ReadAt(trailer[:], stat.Size()-4) // a file without one fails below
	stated := int64(binary.LittleEndian.Uint32(trailer[:]))
	if stated > MaxFile && stated <= bestRatio*stat.Size() {
		return phrase.Errorf("%w (or the gzip file is cut short)", ErrTooLarge)
	}
	var size int64
	unpacked, err := gzip.NewReader(io.NewSectionReader(file, 0, stat.Size()))
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(unpacked, MaxFile+1))
	}
	if err != nil {
		return phrase.Errorf("the gzip file is damaged or cut short: %w", err)
	}
	if size > MaxFile {
		return ErrTooLarge
	}
	return nil
}

func readText(raw io.Reader, chosen []Choice, take func(record) error) error {
	text := bufio.NewReaderSize(textfile.NewReader(raw), 64<<10)
	head, err := text.Peek(4096)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	head = bytes.TrimLeft(head, " \t\r\n\ufeff")
	isList := bytes.HasPrefix(head, []byte("[")) && bytes.HasPrefix(bytes.TrimSpace(head[1:]), []byte("{"))
	switch {
	case bytes.HasPrefix(head, []byte("{")), isList:
		return readJSON(&metered{text: text}, take)
	case bytes.HasPrefix(head, []byte("<")):
		return readKML(&metered{text: text}, take)
	}
	return readTable(table.CSV(text), chosen, take)
}

// metered fails once more than one feature may have has been read since the last reset. It also counts lines.
type metered struct {
	text        io.Reader
	used, parts int
	lines       int
}

func (m *metered) reset() { m.used, m.parts = 0, 0 }

func (m *metered) Read(p []byte) (int, error) {
	if m.used > maxFeature || m.parts > maxParts {
		return 0, errLargeFeature
	}
	count, err := m.text.Read(p[:min(len(p), 64<<10)])
	m.used += count
	for _, mark := range []string{"{", ":", "<"} {
		m.parts += bytes.Count(p[:count], []byte(mark))
	}
	m.lines += bytes.Count(p[:count], []byte("\n"))
	return count, err
}
