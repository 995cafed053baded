package formats

import (
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/japan"
)

var (
	errAbolished = phrase.New("an address that has been abolished")
	errNoTown    = phrase.New("a number without its town")
	errNoNumber  = phrase.New("no house or lot number")
	errRepeat    = phrase.New("a further point of a block that has its main one")
)

// registryKind tells the tables of the Digital Agency's address registry apart. The national
// forms for places have a 町字ID too, but no 大字・町名 or 代表点.
func (l *layout) registryKind(names []string) Kind {
	own := func(name string) bool {
		return slices.Contains([]string{"lgcode", "大字町名", "代表点緯度"}, name)
	}
	switch {
	case !l.has(codeColumn, townIDColumn) || !slices.ContainsFunc(names, own):
		return Unknown
	case l.has(lotIDColumn):
		return Lot
	case l.has(houseIDColumn):
		return House
	case l.has(blockIDColumn):
		return Block
	}
	return NumberedTown
}

// hasNumbers reports whether a table that is not the registry's lists houses, lots or blocks, as 位置参照情報 does.
func (l *layout) hasNumbers() bool {
	return l.has(townColumn) && !l.has(nameColumn) && (l.has(blockColumn) || l.has(lotColumn))
}

// nameTown fills in the town. The registry has some towns as a 小字 alone.
func (f *Feature) nameTown(row *fields) {
	chome := row[chomeColumn]
	if chome != "" && row.words(chomeColumn) == "" {
		chome += "丁目"
	}
	f.Name = row.first(townColumn, nameColumn) + chome
	f.Kana = row.first(townKanaColumn, kanaColumn)
	f.Koaza = row[koazaColumn]
	if digits := strings.TrimRight(width.Fold.String(chome), "丁目"); f.Kana != "" && strings.Trim(digits, "0123456789") == "" {
		f.Kana = strings.TrimSpace(f.Kana + " " + digits)
	} else if chome != "" {
		f.Kana = "" // it would read as the town without its 丁目
	}
	if f.Name == "" {
		f.Name, f.Koaza = f.Koaza, ""
		f.Kana = row[koazaKanaColumn]
	}
}

// numberOf joins the numbers that a row has, as 3-1.
func numberOf(row *fields, columns ...column) string {
	var numbers []string
	for _, c := range columns {
		if row[c] != "" {
			numbers = append(numbers, strings.TrimRight(width.Fold.String(row[c]), "番地号"))
		}
	}
	return strings.Join(numbers, "-")
}

func (f *Feature) number(row *fields) {
	f.Number = numberOf(row, blockColumn, houseColumn, branchColumn)
	if f.Kind == Lot && row[lotColumn] != "" {
		f.Number = numberOf(row, lotColumn, lotBranchColumn, lotTwigColumn)
	}
}

// fromRegistry makes a feature of a row of the registry, which has names or a position.
// Its IDs are read without their leading zeros, which a spreadsheet drops.
func (f *Feature) fromRegistry(row *fields, kind Kind) error {
	const townDigits = 10_000_000
	f.Kind = kind
	body, err := strconv.ParseInt(row[codeColumn], 10, 32) // it ends in a check digit
	town, fault := strconv.ParseInt(row[townIDColumn], 10, 32)
	switch {
	case err != nil || fault != nil || body < 10 || town < 0 || town >= townDigits:
		return errNoTown
	case row[abolishedColumn] != "":
		return errAbolished
	}
	f.TownID = body/10*townDigits + town
	f.Code = japan.Code(strconv.FormatInt(body/10, 10))
	if known := japan.ByCode(f.Code); known.Name != "" {
		f.Pref, f.City = known.Prefecture, known.Name
	}
	for _, c := range []column{blockIDColumn, houseIDColumn, branchIDColumn, lotIDColumn} {
		f.ID += strings.TrimLeft(row[c], "0") + "/"
	}
	f.ID = strings.TrimRight(f.ID, "/")
	f.nameTown(row)
	f.number(row)
	switch {
	case f.HasPoint():
	case f.Name == "":
		return errNoTown
	case kind != NumberedTown && f.Number == "":
		return errNoNumber
	}
	return nil
}

// fromNumbers makes a feature of a row that has the town, the number and the position together.
func (f *Feature) fromNumbers(row *fields) error {
	const deleted = "3"
	switch {
	case row[historyColumn] == deleted:
		return errAbolished
	case row[mainPointColumn] == "0":
		return errRepeat
	case row[blockColumn] == "", row[hasHousesColumn] == "0":
		f.Kind = Lot
	case row[houseColumn] != "":
		f.Kind = House
	default:
		f.Kind = Block
	}
	f.nameTown(row)
	f.number(row)
	if f.Name == "" {
		return errNoTown
	}
	if f.Number == "" {
		return errNoNumber
	}
	hash := fnv.New64a()
	hash.Write([]byte(f.Pref + f.City + f.Name + "/" + f.Koaza))
	f.TownID = -int64(hash.Sum64()>>2) - 1 // the registry's are positive
	f.ID = f.Number
	return nil
}
