package table

import (
	"archive/zip"
	"strings"

	"github.com/xuri/excelize/v2"

	"hinomi/internal/base/phrase"
)

// excelize keeps the packed file in memory, and each part but a large sheet or its strings.
const (
	maxWorkbook   = 32 << 20
	maxUnpacked   = 512 << 20
	maxPartsHeld  = 32 << 20
	heldSheetSize = 1 << 20
)

var errLargeWorkbook = phrase.New("the workbook is larger than the limit of 32 MiB, or 512 MiB unpacked; save the sheet as CSV")

// Workbook reads the visible sheets of an .xlsx file, one after another. Numbers come as they are
// stored, and not as they are rounded for display.
func Workbook(path string) Rows {
	return func(yield func(Row, error) bool) {
		if err := readWorkbook(path, func(row Row) bool { return yield(row, nil) }); err != nil {
			yield(Row{}, err)
		}
	}
}

func readWorkbook(path string, take func(Row) bool) error {
	if startsWith(path, oldWorkbook) {
		return ErrOldWorkbook
	}
	if err := checkSize(path); err != nil {
		return err
	}
	book, err := excelize.OpenFile(path, excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: heldSheetSize, RawCellValue: true})
	if err != nil {
		return damaged(err)
	}
	defer book.Close()
	for _, sheet := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		more, err := readSheet(book, sheet, take)
		if !more {
			return err
		}
	}
	return nil
}

func damaged(err error) error {
	return phrase.Errorf("the Excel workbook is damaged or cut short: %w", err)
}

func checkSize(path string) error {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return damaged(err)
	}
	defer archive.Close()
	var packed, unpacked, held uint64
	for _, part := range archive.File {
		size := min(part.UncompressedSize64, maxUnpacked+1)
		packed += min(part.CompressedSize64, maxWorkbook+1)
		unpacked += size
		name := strings.ToLower(part.Name)
		if size <= heldSheetSize || !strings.HasPrefix(name, "xl/worksheets/sheet") && name != "xl/sharedstrings.xml" {
			held += size
		}
	}
	if packed > maxWorkbook || unpacked > maxUnpacked || held > maxPartsHeld {
		return errLargeWorkbook
	}
	return nil
}

func readSheet(book *excelize.File, sheet string, take func(Row) bool) (more bool, err error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return false, damaged(err)
	}
	defer rows.Close()
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return false, damaged(err)
		}
		row := Row{sheet, line, cells}
		if row.tidy() && !take(row) {
			return false, nil
		}
	}
	if rows.Error() != nil {
		return false, damaged(rows.Error())
	}
	return true, nil
}
