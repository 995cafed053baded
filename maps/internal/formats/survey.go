package formats

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/japan"
	"hinomi/internal/text/textfold"
)

// sampleSize is how many records at the start of a file decide what it is.
const sampleSize = 500

// undeclared stands for the coordinate system of a shapefile without a .prj file.
const undeclared = "undeclared"

// sampled is a record whose geometry has been cut down to its extent.
type sampled struct {
	record
	row    fields
	isArea bool
	extent orb.Bound
}

// survey reads the start of the file, and decides its coordinate system, its column of names and what its polygons are.
func (r *Reader) survey(all records) error {
	sample, err := r.sample(all)
	if err != nil || len(sample) == 0 {
		return err
	}
	if err := r.chooseCRS(sample[0]); err != nil {
		return err
	}
	if l := r.layout(sample[0].heading); l.registry != Unknown || l.hasNumbers() {
		return nil
	}
	guessed, err := r.findNames(sample)
	if err != nil {
		return err
	}
	if guessed {
		r.layouts = nil
		for i := range sample {
			sample[i].row = r.layout(sample[i].heading).fields(sample[i].cells)
		}
	}
	areas := slices.DeleteFunc(sample, func(s sampled) bool { return !s.isArea })
	r.polygonKind = cmp.Or(r.Kind, r.kindOfPolygons(areas))
	if r.Kind == Unknown && r.polygonKind == District {
		r.remark(phrase.New("its polygons are neither municipalities nor towns by their names, so no address comes from them; " +
			"if they are, give --kind boundaries or --kind towns"))
	}
	return nil
}

func (r *Reader) sample(all records) (sample []sampled, err error) {
	size := 0
	for next, err := range all {
		if err != nil {
			return nil, err
		}
		if next.at.Number == 0 {
			continue
		}
		s := sampled{record: next, row: r.layout(next.heading).fields(next.cells)}
		if next.geometry != nil {
			r.placeKind = cmp.Or(r.placeKind, r.layout(next.heading).kind)
			s.isArea = polygonsOf(next.geometry) != nil
			s.extent = next.geometry.Bound()
			s.geometry = s.extent
		}
		sample = append(sample, s)
		for _, cell := range next.cells {
			size += len(cell) + 50
		}
		if len(sample) == sampleSize || size > maxFeature {
			break
		}
	}
	var missing error
	for _, s := range sample {
		missing = r.layout(s.heading).missing(r.Columns, s.names)
		if missing == nil {
			break
		}
	}
	return sample, missing
}

func (r *Reader) chooseCRS(first sampled) (err error) {
	l := r.layout(first.heading)
	northing := ""
	if first.geometry == nil && l.has(latColumn) {
		northing = textfold.Fold(first.names[l.index[latColumn]])
	}
	switch {
	case r.CRS != nil:
		r.crs = *r.CRS
	case first.crs == undeclared:
		r.remark(phrase.New("it has no .prj file, so its coordinates were taken as degrees of JGD2011; " +
			"if they are in the old datum, give --crs tokyo"))
	case first.crs != "":
		r.crs, err = ParseCRS(first.crs)
	case oldDatum.MatchString(northing):
		r.crs = CRS{tokyo: true}
	}
	named := slices.ContainsFunc(r.Columns, func(c Choice) bool { return c.column == latColumn })
	if r.crs.inMetres() && strings.Contains(northing, "y") && !named {
		return phrase.New("surveyors write X for north and map programs write Y; say which with --column north=X --column east=Y, or the reverse")
	}
	r.toDegrees = r.crs.toDegrees()
	r.remark(r.crs.remark())
	return err
}

// share returns how much of a sample meets a test, from 0 to 1.
func share[T any](sample []T, meets func(T) bool) float64 {
	count := 0
	for _, item := range sample {
		if meets(item) {
			count++
		}
	}
	return float64(count) / float64(max(1, len(sample)))
}

func distinct(values []string) int { return len(slices.Compact(slices.Sorted(slices.Values(values)))) }

// findNames looks for the column of names by its values, if no heading tells. It takes a column
// only if no other could be it.
func (r *Reader) findNames(sample []sampled) (guessed bool, err error) {
	first := sample[0]
	named := func(s sampled) bool { return s.row.first(nameColumn, townColumn, stationColumn, spotColumn) != "" }
	if slices.ContainsFunc(sample, named) || !first.isArea && defaultName(r.kindOfPlace(first.heading, &first.row)) != "" {
		return false, nil
	}
	var municipalities, candidates []string
	for _, s := range sample {
		municipalities = append(municipalities, r.municipalityOf(&s.row).City)
	}
	ofMunicipality := first.isArea && slices.Max(municipalities) != ""
	if ofMunicipality && 2*distinct(municipalities) > len(sample) {
		return false, nil
	}
	for i, name := range first.names {
		if !slices.Contains(r.layout(first.heading).index[:], i) && holdsNames(sample, name) {
			candidates = append(candidates, name)
		}
	}
	switch {
	case len(candidates) == 1:
		r.Columns = append(slices.Clip(r.Columns), Choice{nameColumn, candidates[0]})
		r.remark(phrase.Errorf("the names were taken from the column %q; --column name=NAME takes another", candidates[0]))
		return true, nil
	case len(candidates) > 1:
		return false, phrase.Errorf("the names may be in any of the columns %s; choose one with --column name=NAME", listed(candidates))
	case ofMunicipality, !first.isArea && first.row.first(categoryColumn, addressColumn) != "":
		return false, nil
	}
	return false, phrase.Errorf("no column of names was found among: %s; choose one with --column name=NAME", listed(first.names))
}

var (
	hasWords = regexp.MustCompile(`[\p{Han}\p{Hiragana}\p{Katakana}]|^[a-z]{3,}( [a-z]+)*$`)
	notAName = regexp.MustCompile(`\d[-ー−番年/:]\d|番地|^.{4,}[^a-z ]\d{2,}$|。|^.{41}`)
)

// holdsNames reports whether a column has short words, and mostly other ones in each row.
func holdsNames(sample []sampled, name string) bool {
	var values []string
	for _, s := range sample {
		if index := slices.Index(s.names, name); index >= 0 && index < len(s.cells) {
			values = append(values, textfold.Fold(oneLine(s.cells[index])))
		}
	}
	isName := func(value string) bool { return hasWords.MatchString(value) && !notAName.MatchString(value) }
	return share(values, isName) >= 0.7 && 10*distinct(values) >= 7*len(sample)
}

// kindOfPolygons returns Unknown for small ones, which are places like any other.
func (r *Reader) kindOfPolygons(areas []sampled) Kind {
	if len(areas) == 0 {
		return Unknown
	}
	endsIn := func(suffix string) float64 {
		return share(areas, func(s sampled) bool { return strings.HasSuffix(s.row[nameColumn], suffix) })
	}
	hints := r.layout(areas[0].heading).hints
	switch {
	case share(areas, func(s sampled) bool { return s.row[townColumn] != "" && !japan.IsMunicipality(s.row[townColumn]) }) > 0.2 &&
		share(areas, func(s sampled) bool {
			return s.row[nameColumn] == "" || strings.HasPrefix(s.row[nameColumn], s.row[townColumn])
		}) > 0.5:
		return Town
	case share(areas, r.isMunicipality) >= 0.8:
		return Boundary
	case textfold.HoldsAny(hints, []string{"学区", "校区", "区域", "地区", "自治会", "町内会"}) && endsIn("丁目") < 0.3:
		return District
	case endsIn("丁目") >= 0.1, endsIn("町") >= 0.3, textfold.HoldsAny(hints, []string{"町丁", "町字", "町界", "大字", "小地域"}):
		return Town
	case share(areas, r.isLarge) >= 0.5:
		return District
	}
	return Unknown
}

// isMunicipality holds only where a polygon's code or name says so.
func (r *Reader) isMunicipality(s sampled) bool {
	name := cmp.Or(s.row.words(nameColumn), s.row.words(townColumn))
	city := r.municipalityOf(&s.row).City
	_, bare := SplitPrefecture(name)
	if name == "" {
		return city != ""
	}
	if city != "" {
		return strings.HasSuffix(city, bare) || strings.HasPrefix(city, bare)
	}
	return japan.IsMunicipality(name) || bare != name && municipalityName.MatchString(bare) || strings.HasSuffix(name, "市")
}

var municipalityName = regexp.MustCompile(`^.+市$|^.+市.+区$|^.+郡.+[町村]$`)

// isLarge holds for a polygon whose middle would mislead as a landmark.
func (r *Reader) isLarge(s sampled) bool {
	const metres = 1000
	if r.toDegrees != nil {
		return geo.Distance(r.toDegrees(s.extent.Min), r.toDegrees(s.extent.Max)) > metres
	}
	return geo.Distance(s.extent.Min, s.extent.Max) > metres
}
