package sites

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/table"
	"hinomi/internal/base/telephone"
	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

const (
	maxFile   = 16 << 20
	maxCell   = 250 // characters
	maxFaults = 20
)

type column int

const (
	numberColumn column = iota
	buildingColumn
	floorColumn
	addressColumn
	latitudeColumn
	longitudeColumn
	expiryColumn
	columnCount
)

var headings = [columnCount]string{
	"elin number locationnumber phone phonenumber tel 番号 電話番号 発信番号 発信者番号 位置番号 elin番号",
	"building buildingname name site 建物 建物名 名称 施設 施設名 びる名",
	"floor 階 階数 ふろあ",
	"address 住所 所在地",
	"latitude lat 緯度",
	"longitude lon lng long 経度",
	"expiry expiryminutes expirymin 有効期限 有効期限分 期限 期限分",
}

var (
	dialled = regexp.MustCompile(`^\+?\d[\d -]*$`)
	command = regexp.MustCompile(`^[\w.()-]+[#>]|^\s*--More--\s*$`)
)

// ReadFile reads a CSV file or a workbook with headings, or the output of "show voice emergency addresses".
// A site without an expiry of its own gets the one given. With any fault it returns no table.
func ReadFile(path string, expiry int) (Table, error) {
	text, err := table.ReadText(path, maxFile)
	if err != nil {
		return nil, err
	}
	listed, err := read(text, expiry)
	if err != nil {
		return nil, phrase.Errorf("%s: %w", path, err)
	}
	return listed, nil
}

type reader struct {
	table  Table
	expiry int
	faults []error
}

func read(text string, expiry int) (Table, error) {
	r := reader{table: Table{}, expiry: expiry}
	rows, err := table.Parse(text)
	if err != nil {
		return nil, err
	}
	start := slices.IndexFunc(rows, func(row table.Row) bool {
		at := columnsOf(row)
		return at[numberColumn] >= 0 && max(at[addressColumn], at[buildingColumn]) >= 0
	})
	if start >= 0 {
		r.readTable(rows[start], rows[start+1:])
	} else {
		r.readListing(text)
	}
	switch {
	case len(r.table) == 0 && start < 0:
		return nil, phrase.New(
			`it has neither a row of headings, such as "elin,building,floor,address", nor lines as "show voice emergency addresses" prints them`,
		)
	case len(r.faults) > 0:
		return nil, errors.Join(r.faults[:min(len(r.faults), maxFaults)]...)
	case len(r.table) == 0:
		return nil, phrase.New("it has no rows")
	}
	return r.table, nil
}

func columnsOf(row table.Row) (at [columnCount]int) {
	for c, names := range headings {
		at[c] = -1
		for name := range strings.FieldsSeq(names) {
			if at[c] < 0 {
				at[c] = slices.IndexFunc(row.Cells, func(cell string) bool { return len(cell) < 60 && textfold.Bare(cell) == name })
			}
		}
	}
	return at
}

func (r *reader) fault(line int, problem string) {
	r.faults = append(r.faults, phrase.Errorf("line %d: %s", line, textfold.OneLine(problem, 200)))
}

func (r *reader) readTable(head table.Row, rows []table.Row) {
	at := columnsOf(head)
	for _, row := range rows {
		if slices.Equal(row.Cells, head.Cells) {
			continue
		}
		if strings.Join(row.Cells[min(len(row.Cells), len(head.Cells)):], "") != "" {
			r.fault(row.Line, "it has more cells than there are headings; put a cell that holds the separator in quotes")
			continue
		}
		cell := func(c column) string { return norm.NFKC.String(row.Cell(at[c])) }
		site := session.Site{Building: cell(buildingColumn), Floor: cell(floorColumn), Address: cell(addressColumn), Expiry: r.expiry}
		if floor, err := strconv.ParseFloat(site.Floor, 64); err == nil && floor >= 0 && floor < 1000 {
			site.Floor = fmt.Sprint(floor, "階")
		}
		if minutes := cell(expiryColumn); minutes != "" {
			site.Expiry, _ = strconv.Atoi(strings.TrimSuffix(strings.TrimSuffix(minutes, "分"), ".0")) // zero is refused
		}
		var inJapan bool
		site.Point, inJapan = pointOf(cell(latitudeColumn), cell(longitudeColumn))
		if !inJapan {
			r.fault(
				row.Line,
				fmt.Sprintf("%q and %q are not a latitude and a longitude in Japan, in decimal degrees", cell(latitudeColumn), cell(longitudeColumn)),
			)
		}
		r.add(row.Line, cell(numberColumn), site)
	}
}

// pointOf takes two empty cells for no point.
func pointOf(latitude, longitude string) (point wire.Point, ok bool) {
	point.Latitude, _ = strconv.ParseFloat(strings.Replace(latitude, ",", ".", 1), 64)
	point.Longitude, _ = strconv.ParseFloat(strings.Replace(longitude, ",", ".", 1), 64)
	return point, latitude+longitude == "" || point.Latitude >= 20 && point.Latitude <= 46 && point.Longitude >= 122 && point.Longitude <= 154
}

// readListing reads lines whose number is the last field or two, or the two after a record type such as I.
func (r *reader) readListing(text string) {
	for i, line := range strings.Split(norm.NFKC.String(text), "\n") {
		fields := strings.Split(line, ",")
		for i := range fields {
			fields[i] = strings.TrimSpace(fields[i])
		}
		fields = slices.DeleteFunc(fields, func(field string) bool { return field == "" })
		numeric := func(i int) bool { return dialled.MatchString(fields[i]) }
		var number, address []string
		switch last := len(fields) - 1; {
		case last < 0 || command.MatchString(strings.TrimSpace(line)):
			continue
		case last >= 3 && len(fields[0]) == 1 && !numeric(0) && numeric(1) && numeric(2):
			number, address = fields[1:3], fields[3:]
		case last >= 2 && numeric(last) && numeric(last-1) && len(fields[last]) < 10:
			number, address = fields[last-1:], fields[:last-1]
		case last >= 1 && numeric(last):
			number, address = fields[last:], fields[:last]
		default:
			r.fault(i+1, "it neither ends with a number nor starts with a record type and one")
			continue
		}
		r.add(i+1, strings.Join(number, ""), session.Site{Address: strings.Join(address, ", "), Expiry: r.expiry})
	}
}

func (r *reader) add(line int, text string, site session.Site) {
	number, err := telephone.Parse(text)
	for _, cell := range []*string{&site.Building, &site.Floor, &site.Address} {
		*cell = textfold.OneLine(*cell, maxCell+1)
	}
	switch known, listed := r.table[number]; {
	case err != nil:
		r.fault(line, err.Error())
	case cmp.Or(site.Address, site.Building) == "":
		r.fault(line, "it has neither a building nor an address")
	case slices.ContainsFunc([]string{site.Building, site.Floor, site.Address}, func(cell string) bool { return len([]rune(cell)) > maxCell }):
		r.fault(line, "a cell is longer than 250 characters; is a quote left open?")
	case site.Expiry < LeastExpiry || site.Expiry > MostExpiry:
		r.fault(line, "the expiry must be from 2 to 2880 minutes")
	case listed && known != site:
		r.fault(line, number+" is listed before, with another place")
	default:
		r.table[number] = site
	}
}
