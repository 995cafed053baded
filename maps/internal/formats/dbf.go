package formats

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
)

// dbf reads the table of a shapefile, which is in dBASE's format.
type dbf struct {
	file    *os.File
	rows    *bufio.Reader
	decoder *encoding.Decoder
	names   []string
	fields  []dbfField
	count   int
	row     []byte
}

type dbfField struct {
	start, end int
	numeric    bool
}

func openDBF(shapefile string) (*dbf, error) {
	path := Companion(shapefile, ".dbf")
	if path == "" {
		return nil, phrase.New("the shapefile's .dbf file is missing; keep the two in one folder")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	d := &dbf{file: file, rows: bufio.NewReaderSize(file, 1<<20)}
	codePage, _ := textfile.Read(Companion(shapefile, ".cpg"), 1024) // it is optional
	if err := d.readHeader(codePage); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return d, nil
}

func (d *dbf) readHeader(codePage string) error {
	const entry, nameSize, terminator = 32, 11, 0x0d
	start, err := d.rows.Peek(entry)
	if err != nil {
		return errShapesCut
	}
	d.count = int(binary.LittleEndian.Uint32(start[4:]))
	d.row = make([]byte, binary.LittleEndian.Uint16(start[10:]))
	header := make([]byte, max(entry, binary.LittleEndian.Uint16(start[8:])))
	if _, err := io.ReadFull(d.rows, header); err != nil {
		return errShapesCut
	}
	var names [][]byte
	end := 1 // after the mark of a deleted row
	for rest := header[entry:]; len(rest) >= entry && rest[0] != terminator; rest = rest[entry:] {
		name, _, _ := bytes.Cut(rest[:nameSize], []byte{0})
		names = append(names, name)
		d.fields = append(d.fields, dbfField{end, end + int(rest[16]), rest[11] == 'N' || rest[11] == 'F'})
		end += int(rest[16])
	}
	if end > len(d.row) {
		return errShapesCut
	}
	sample, _ := d.rows.Peek(d.rows.Size()) // as much as there is
	d.decoder = dbfEncoding(append(bytes.Join(names, []byte(" ")), sample...), codePage).NewDecoder()
	for _, name := range names {
		d.names = append(d.names, d.text(name))
	}
	return nil
}

// dbfEncoding goes by the bytes where they tell, because a .cpg file is often missing or wrong.
// A field's end may cut a character, so a few faults do not count.
func dbfEncoding(sample []byte, codePage string) encoding.Encoding {
	sound, faulty := 0, 0
	for _, r := range string(sample) {
		if r == utf8.RuneError {
			faulty++
		} else if r >= 0x800 {
			sound++
		}
	}
	codePage = strings.ToLower(codePage)
	switch {
	case sound > faulty, faulty == 0 && (strings.Contains(codePage, "utf") || strings.Contains(codePage, "65001")):
		return unicode.UTF8
	case strings.Contains(codePage, "euc"):
		return japanese.EUCJP
	}
	return japanese.ShiftJIS
}

func (d *dbf) text(raw []byte) string {
	decoded, _ := d.decoder.Bytes(bytes.Trim(raw, " \x00")) // what it cannot decode becomes U+FFFD
	return strings.TrimRight(string(decoded), "\ufffd")
}

func (d *dbf) next() (cells []string, deleted bool, err error) {
	if _, err := io.ReadFull(d.rows, d.row); err != nil {
		return nil, false, errShapesCut
	}
	for _, field := range d.fields {
		cell := d.text(d.row[field.start:field.end])
		if field.numeric && strings.Contains(cell, ".") && !strings.ContainsAny(cell, "eE") {
			cell = strings.TrimSuffix(strings.TrimRight(cell, "0"), ".")
		}
		cells = append(cells, cell)
	}
	return cells, d.row[0] == '*', nil
}
