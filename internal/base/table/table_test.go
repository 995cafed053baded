package table

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/japanese"

	"hinomi/internal/base/textfile"
)

func cells(rows Rows) string {
	var all []string
	for row, err := range rows {
		if err != nil {
			return err.Error()
		}
		all = append(all, fmt.Sprint(row.Line, ":", strings.Join(row.Cells, "/")))
	}
	return strings.Join(all, " ")
}

func TestRowsAreDividedAsTheyWereMeant(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\r\n\r\n,\r\nc, d \r\n": "1:a/b 4:c/d",
		"a;b\r1,5;2,5\r":            "1:a/b 2:1,5/2,5",
		"sep=;\na;b":                "2:a/b",
		"語　よみ\n一人　ひとり":              "1:語/よみ 2:一人/ひとり",
		"a,b,c\n1,\"火、水、\n木、金、\n土、日\",3\n":     "1:a/b/c 2:1/火、水、\n木、金、\n土、日/3",
		`5" pipe,"say ""hi""","the "big" one"`: `1:5" pipe/say "hi"/the "big" one`,
		"a,b\n\"x,1\ny,2\n":                    "line 2: unclosed quote",
		"a,b\n\"x,1\n\"y\",2\n":                "line 2: unclosed quote",
		"a,b\n\"x,\"1\"\n":                     "line 2: unclosed quote",
		"a,b\n" + strings.Repeat("x", maxRow):  "line 2 is longer",
	} {
		if got := cells(CSV(iotest.OneByteReader(strings.NewReader(text[:min(len(text), 200)])))); len(text) < 200 && !strings.HasPrefix(got, want) {
			t.Errorf("%q a byte at a time: got %q", text, got)
		}
		if got := cells(CSV(strings.NewReader(text))); !strings.HasPrefix(got, want) {
			t.Errorf("%.50q: got %.80q", text, got)
		}
	}
}

func TestTheEncodingIsDecidedWhereASCIIEnds(t *testing.T) {
	last, _ := japanese.ShiftJIS.NewEncoder().String("表,見本")
	if got := cells(CSV(textfile.NewReader(strings.NewReader(strings.Repeat("a,b\n", 50_000) + last)))); !strings.HasSuffix(got, "50001:表/見本") {
		t.Errorf("it ends in %q", got[len(got)-20:])
	}
}

func TestAWorkbookGivesItsNumbersUnroundedAndNoHiddenSheet(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "a.xlsx")
	rounded, _ := book.NewStyle(&excelize.Style{NumFmt: 2})
	_ = book.SetSheetRow("Sheet1", "A3", &[]any{"見本, \"会館\"", 33.20419})
	_ = book.SetCellStyle("Sheet1", "B3", "B3", rounded)
	_, _ = book.NewSheet("old")
	_ = book.SetCellValue("old", "A1", "hidden")
	_ = book.SetSheetVisible("old", false)
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	text, _ := ReadText(path, 1024)
	for _, got := range []string{cells(Workbook(path)), cells(CSV(strings.NewReader(text)))} {
		if got != `3:見本, "会館"/33.20419` {
			t.Errorf("got %q", got)
		}
	}
}
