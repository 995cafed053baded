package formats

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/textfold"
)

// Reader reads one file, with little memory however large that is.
type Reader struct {
	// What the user has said of the file. All may be zero.
	Kind    Kind
	CRS     *CRS
	Columns []Choice

	// Name is the file's name, after that of any archive and a slash. It hints at what the file holds.
	Name string
	Emit func(Feature) error

	// What became of the file.
	Taken   int
	Skipped []Skip
	Remarks []error

	baseName    string
	layouts     map[*heading]*knownLayout
	crs         CRS
	toDegrees   orb.Projection // nil if they are degrees already
	polygonKind Kind
	placeKind   Kind // that the properties of any feature hint at
	spread      spread
	garbled     Skip
}

// Skip counts the rows that were left out for one reason.
type Skip struct {
	Reason error
	Count  int
	First  Position
}

// knownLayout is a layout with what the file's name and its headings hint at.
type knownLayout struct {
	layout
	hints string
	kind  Kind
}

// Read emits the features of the file at path. It fails if there are none, or if most have the wrong axes or units.
func (r *Reader) Read(ctx context.Context, path string) error {
	all, err := recordsOf(path, r.Columns)
	if err != nil {
		return err
	}
	return r.read(ctx, all)
}

func (r *Reader) read(ctx context.Context, all records) error {
	r.baseName = textfold.Fold(filepath.Base(r.Name))
	if err := r.survey(all); err != nil {
		return err
	}
	for next, err := range all {
		err = cmp.Or(err, ctx.Err())
		if err == nil {
			err = r.take(next)
		}
		if err != nil {
			return err
		}
	}
	if r.garbled.Count > 0 {
		r.remark(r.garbled.First.Fault(phrase.Errorf("characters that cannot be decoded are shown as 〓; rows like this: %d", r.garbled.Count)))
	}
	r.remark(r.spread.outliers())
	return r.verdict()
}

func (r *Reader) remark(remark error) {
	if remark != nil {
		r.Remarks = append(r.Remarks, remark)
	}
}

func (r *Reader) layout(head *heading) *knownLayout {
	const most = 64 // features may each have other properties
	if known := r.layouts[head]; known != nil {
		return known
	}
	if r.layouts == nil || len(r.layouts) > most {
		r.layouts = map[*heading]*knownLayout{}
	}
	l := &knownLayout{layout: layoutOf(head, r.Columns)}
	name := textfold.Fold(r.Name)
	title := textfold.Fold(head.title)
	l.hints = name + " " + title
	l.kind = cmp.Or(kindIn(title), kindIn(name), kindIn(strings.Join(l.tellingHeadings(head), "/")))
	if l.has(nameColumn) {
		l.hints += " " + textfold.Fold(head.names[l.index[nameColumn]])
	}
	r.layouts[head] = l
	return l
}

// tellingHeadings leaves out those like AEDの有無, which any list of buildings may have.
func (l *layout) tellingHeadings(head *heading) (telling []string) {
	for i, name := range head.names {
		name = textfold.Fold(name)
		if i == l.index[nameColumn] || textfold.HoldsAny(name, []string{"小児対応設備", "equipmentforchildren", "災害種別", "住所同一"}) {
			telling = append(telling, name)
		} else if name == "口径" {
			telling = append(telling, "消防水利")
		}
	}
	return telling
}

// take makes features of a record, or counts it as skipped.
func (r *Reader) take(next record) error {
	if next.at.Number == 0 { // a GeoJSON file has named its coordinate system after its features
		if late, err := ParseCRS(next.crs); r.CRS == nil && (err != nil || late != r.crs) {
			return phrase.Errorf("it names its coordinate system only at its end; give it with --crs %s", textfold.OneLine(next.crs, 60))
		}
		return nil
	}
	if points, several := next.geometry.(orb.MultiPoint); several && len(points) > 0 {
		for _, point := range points {
			next.geometry = point
			if err := r.take(next); err != nil {
				return err
			}
		}
		return nil
	}
	feature, reason := r.featureOf(next)
	if reason != nil {
		r.skip(next.at, reason)
		return nil
	}
	if strings.Contains(feature.Name, "〓") {
		r.garbled.First = cmp.Or(r.garbled.First, next.at)
		r.garbled.Count++
	}
	if feature.HasPoint() {
		r.spread.add(feature.Point, next.at)
	}
	r.Taken++
	return r.Emit(feature)
}

func (r *Reader) featureOf(next record) (f Feature, reason error) {
	l := r.layout(next.heading)
	row := l.fields(next.cells)
	if l.registry == Unknown {
		f = r.municipalityOf(&row)
	} else {
		f.Pref, f.City = row[prefColumn], row[countyColumn]+row[cityColumn]+row[wardColumn]
	}
	if l.registry == Unknown || l.has(latColumn) {
		reason = r.place(&f, next.geometry, &row)
	}
	switch {
	case reason != nil:
	case l.registry != Unknown:
		reason = f.fromRegistry(&row, l.registry)
	case l.hasNumbers() && r.Kind == Unknown && l.kind == Unknown:
		f.Polygons = nil
		reason = f.fromNumbers(&row)
	default:
		reason = r.classify(&f, next.heading, &row)
	}
	return f, reason
}

func (r *Reader) place(f *Feature, geometry orb.Geometry, row *fields) (err error) {
	if geometry == nil {
		geometry, err = pointOf(row)
	}
	if err != nil {
		return err
	}
	if r.toDegrees == nil {
		return f.place(geometry)
	}
	if !r.crs.inMetres() {
		if err := checkDegrees(geometry.Bound()); err != nil {
			return err
		}
	} else if bound := geometry.Bound(); bound.Min[0] > 122 && bound.Max[0] < 154 && bound.Min[1] > 20 && bound.Max[1] < 46 {
		return errNotMetres
	}
	return f.place(project.Geometry(geometry, r.toDegrees))
}

// ErrEmpty is the fault of a file without a single row.
var ErrEmpty = phrase.New("there is nothing in it")

var errNotMetres = phrase.New("coordinates that are degrees already")

func (r *Reader) skip(at Position, reason error) {
	index := slices.IndexFunc(r.Skipped, func(s Skip) bool { return errors.Is(s.Reason, reason) })
	if index < 0 {
		r.Skipped = append(r.Skipped, Skip{reason, 1, at})
	} else {
		r.Skipped[index].Count++
	}
}

// verdict refuses a file of which most rows, or all, could not be used.
func (r *Reader) verdict() error {
	for _, skip := range r.Skipped {
		fault := skip.First.Fault(skip.Reason)
		switch {
		case skip.Count < r.Taken:
		case errors.Is(fault, errSwapped):
			return phrase.Errorf("%w; latitude should be about 35 and longitude about 135; "+
				"in a table, name them with --column lat=NAME --column lon=NAME", fault)
		case errors.Is(fault, errProjected):
			return phrase.Errorf("%w; give their system with --crs, as in --crs zone9 for plane rectangular zone IX", fault)
		case errors.Is(fault, errNotMetres):
			return phrase.Errorf("%w; give --crs jgd2011", fault)
		}
	}
	switch {
	case r.Taken > 0 && 2*r.garbled.Count > r.Taken+2:
		return phrase.New("most of its names cannot be decoded; save it as UTF-8")
	case r.Taken > 0:
		return nil
	case len(r.Skipped) > 0:
		return phrase.Errorf("nothing in it can be used; %w", r.Skipped[0].First.Fault(r.Skipped[0].Reason))
	}
	return ErrEmpty
}
