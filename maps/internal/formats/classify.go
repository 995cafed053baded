package formats

import (
	"cmp"
	"regexp"
	"strings"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/japan"
	"hinomi/internal/text/textfold"
)

var errNoName = phrase.New("no name")

var codeInFileName = regexp.MustCompile(`^(\d{5})\d?\.`)

// municipalityOf returns a feature with the row's municipality. A code alone is looked up.
func (r *Reader) municipalityOf(row *fields) Feature {
	f := Feature{Code: japan.Code(row[codeColumn]), Pref: row.words(prefColumn)}
	f.City = row.words(countyColumn) + row.words(cityColumn) + row.words(wardColumn)
	if path := strings.Split(row[pathColumn], "/"); f.City == "" && len(path) > 2 {
		f.Pref, f.City = path[0], strings.Join(path[1:len(path)-1], "")
	}
	if f.Pref == "" || strings.HasPrefix(f.City, f.Pref) {
		f.Pref, f.City = SplitPrefecture(f.City)
	}
	if f.Code == "" && (f.City != "" || row.first(nameColumn, townColumn) == "" || japan.IsMunicipality(row[nameColumn])) {
		f.Code = japan.Code(row[anyCodeColumn])
	}
	if f.City == "" && (row[codeColumn] != "" || row[nameColumn] == "") {
		known := japan.ByCode(f.Code)
		f.Pref, f.City = cmp.Or(known.Prefecture, f.Pref), known.Name
	}
	return f
}

// classify gives a feature that has its municipality and its position the kind and the names of its row.
func (r *Reader) classify(f *Feature, head *heading, row *fields) error {
	f.Kind = r.Kind
	if f.Polygons != nil {
		f.Kind = r.polygonKind
	}
	if f.Kind == Unknown || f.Polygons == nil && f.Kind == Boundary {
		f.Kind = r.kindOfPlace(head, row)
	}
	switch f.Kind {
	case Boundary:
		if f.City == "" {
			pref, city := SplitPrefecture(cmp.Or(row.words(nameColumn), row.words(townColumn)))
			f.Pref, f.City = cmp.Or(pref, f.Pref), city
		}
		if digits := codeInFileName.FindStringSubmatch(r.baseName); f.Code == "" && digits != nil {
			f.Code = digits[1]
		}
	case Town:
		f.nameTown(row)
		if f.Polygons != nil {
			f.Kind = TownArea
		}
	default:
		f.namePlace(row)
	}
	if f.Name == "" && (f.Kind != Boundary || f.City == "") {
		return errNoName
	}
	return nil
}

func (f *Feature) namePlace(row *fields) {
	f.Polygons = nil
	f.Kana = row[kanaColumn]
	f.Address = row[addressColumn]
	f.Note = row.first(spotColumn, lineColumn, categoryColumn)
	if strings.Trim(f.Note, "abcdefghijklmnopqrstuvwxyz_0123456789") == "" { // a tag or a code
		f.Note = ""
	}
	f.Name = row.first(stationColumn, nameColumn, spotColumn, townColumn)
	if f.Kind == Hydrant || f.Kind == WaterTank {
		f.Name = cmp.Or(row[nameColumn], f.Note)
	}
	f.Name = cmp.Or(f.Name, defaultName(f.Kind), f.Note, f.Address)
	if f.Note == f.Name {
		f.Note = ""
	}
	if f.Kind == Terminal && f.Name != "" && !strings.HasSuffix(f.Name, "駅") {
		f.Name += "駅"
	}
}

// defaultName is for the things that are of use without a name of their own.
func defaultName(kind Kind) string {
	return [KindCount]string{AED: "AED", Hydrant: "消火栓", WaterTank: "防火水槽"}[kind]
}

// kindWords are what a category or the name of a file says of its places, as textfold.Fold leaves them. The first that fits counts.
var kindWords = []struct {
	kind    Kind
	pattern *regexp.Regexp
}{
	{AED, regexp.MustCompile(`(^|[^a-z])aed|除細動|defibrillator|小児対応設備|equipmentforchildren`)},
	{Hydrant, regexp.MustCompile(`消火栓|hydrant|消防水利`)},
	{WaterTank, tankWords},
	{CareHome, regexp.MustCompile(`要配慮者|yohairyo|介護さーびす|介護施設|福祉施設|高齢者施設|老人ほーむ|care_service|nursing_home`)},
	{Shelter, regexp.MustCompile(`避難(所|場所|施設|びる)|hinan|shelter|evacuation|災害種別`)},
	{Terminal, regexp.MustCompile(`(^|[/ ])((鉄道)?駅(一覧)?|stations?)($|[ .])`)},
}

var (
	tankWords  = regexp.MustCompile(`(防火|貯)水(槽|そう)|water_?tank|suction_point|fire_water_pond`)
	otherWater = regexp.MustCompile(`水槽|水そう|ぷーる|井戸|池|河川|海|水路|自然水利|その他`)
)

func kindIn(words string) Kind {
	for _, candidate := range kindWords {
		if candidate.pattern.MatchString(words) {
			return candidate.kind
		}
	}
	return Unknown
}

// kindOfPlace goes by the row's own category, and then by the name, the title and the headings of its file.
func (r *Reader) kindOfPlace(head *heading, row *fields) Kind {
	ofFile := cmp.Or(r.layout(head).kind, r.placeKind)
	category := textfold.Fold(row[categoryColumn])
	own := cmp.Or(kindIn(category), kindIn(textfold.Fold(row[folderColumn])))
	switch {
	case r.Kind != Unknown && r.Kind != Boundary:
		return r.Kind
	case row[stationColumn] != "":
		return Terminal
	case row[townColumn] != "" && row[nameColumn] == "" && own == Unknown && ofFile == Unknown:
		return Town
	case ofFile == Hydrant && own != Hydrant && (otherWater.MatchString(category) || tankWords.MatchString(textfold.Fold(row[nameColumn]))):
		return WaterTank
	case ofFile == AED, ofFile == CareHome: // their categories say what the building is
		return ofFile
	}
	return cmp.Or(own, ofFile, Landmark)
}
