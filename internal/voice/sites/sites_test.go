package sites

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"hinomi/session"
	"hinomi/session/wire"
)

const (
	clean   = "elin,building,floor,address,latitude,longitude,expiry\n03-0000-0500,見本ビル,3,見本市見本町0-0,35.5,139.5,\n0300000501,見本ビル,B1,見本市見本町0-0,,,30\n"
	listing = "Router# show voice emergency addresses\n\n0 Mihon Rd, Mihon,03,00000500\nI,03,00000501, ,0 ,Kakuu St,Mihon,\n --More--\nRouter#\n"
)

func TestATableReadsAlikeHoweverItWasSaved(t *testing.T) {
	want := Table{
		"0300000500": {Building: "見本ビル", Floor: "3階", Address: "見本市見本町0-0", Point: wire.Point{Latitude: 35.5, Longitude: 139.5}, Expiry: 180},
		"0300000501": {Building: "見本ビル", Floor: "B1", Address: "見本市見本町0-0", Expiry: 30},
	}
	for _, text := range []string{
		clean, strings.ReplaceAll(clean, ",", "\t"), "番号の一覧\n\n" + strings.ToUpper(clean), strings.NewReplacer(",", ";", ".", ",").Replace(clean),
		strings.NewReplacer("elin,building,floor,address,latitude,longitude,expiry", "発信番号,建物名,階,住所,緯度,経度,有効期限（分）", "03-0000-0500", "＋８１ 3 0000 0500", "0300000501", "300000501").Replace(clean),
	} {
		if got, err := read(text, DefaultExpiry); err != nil || !maps.Equal(got, want) {
			t.Errorf("%s: %v, %v", text, got, err)
		}
	}
}

func TestARoutersListing(t *testing.T) {
	got, err := read(listing, 2)
	if err != nil || len(got) != 2 || got.Find("0300000500") != (session.Site{Address: "0 Mihon Rd, Mihon", Expiry: 2}) || got.Find("0300000501").Address != "0, Kakuu St, Mihon" {
		t.Errorf("%v, %v", got, err)
	}
}

func TestAFaultNamesItsLineAndGivesNoTable(t *testing.T) {
	for line, want := range map[string]string{
		"3.0E+08,a,1,b,,,": "not a telephone number", "0300000500,a,1,b,,,": "listed before", "0300000502,a,1,b,139.5,35.5,": "in Japan", "0300000502,a,1,b,35.5,,": "in Japan",
		"0300000502,a,1,b,,,1": "from 2 to 2880", "0300000502,a,1,b,,,2881": "from 2 to 2880", "0300000502,,1,,,,": "neither", "0300000502,a,1,b,c,,,d": "more cells",
	} {
		if got, err := read(clean+line, DefaultExpiry); got != nil || err == nil || !strings.Contains(err.Error(), "line 4: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func TestASavedTableIsLoaded(t *testing.T) {
	dir := t.TempDir()
	table, _ := read(clean, DefaultExpiry)
	if err := table.Save(dir); err != nil {
		t.Fatal(err)
	}
	if got, err := Load(dir); err != nil || !maps.Equal(got, table) {
		t.Errorf("%v, %v", got, err)
	}
}

func FuzzSites(f *testing.F) {
	f.Add(clean)
	f.Add(listing)
	f.Fuzz(func(t *testing.T, text string) {
		table, _ := read(text, DefaultExpiry)
		for number, site := range table {
			if strings.Trim(number, "0123456789") != "" || site.Expiry < LeastExpiry || strings.Contains(site.Address, "\n") {
				t.Errorf("%q: %+v", number, site)
			}
		}
	})
}

func TestAWorkbookReadsLikeItsCSV(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "sites.xlsx")
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"発信番号", "建物名", "階"})
	_ = book.SetSheetRow("Sheet1", "A2", &[]any{300000500, "見本タワー", 12})
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	if table, err := ReadFile(path, DefaultExpiry); err != nil || table["0300000500"].Floor != "12階" {
		t.Errorf("got %v, %v", table, err)
	}
}
