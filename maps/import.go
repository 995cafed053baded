package maps

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/textfold"
	"hinomi/maps/internal/formats"
	"hinomi/maps/internal/gazetteer"
	"hinomi/maps/internal/tiles"
)

// ImportOptions are the choices of one import.
type ImportOptions struct {
	Credit string // shown on the map; tiles may bring their own
	Kind   string // one of Kinds; empty to tell from each file
	// Progress, if set, is called as each file is read, with the rows or tiles so far.
	Progress func(path string, count int)

	CRS        string   // the coordinate system, such as "zone9", "tokyo" or "EPSG:6677"; empty to tell from each file
	Columns    []Column // for those whose headings do not tell what they hold
	SkipFaulty bool     // import the other files if some fail
	// Confirm, if set, is shown what each file was taken for, before anything has changed.
	// If it returns false, Import returns ErrDeclined.
	Confirm func([]Imported) bool
}

// Column says which column of a table has a role, such as "name", "lat" or "town".
type Column struct {
	Role    string
	Heading string // or its number, from 1
}

// ErrDeclined says that ImportOptions.Confirm has refused an import.
var ErrDeclined = phrase.New("nothing was imported")

// Imported is what became of one file.
type Imported struct {
	Path     string
	Contents string // such as "towns: 8699"; empty if the file was passed over
	Taken    int
	Skipped  int
	Notes    []string // why rows were skipped, and other remarks

	Remarks []error // the same as Notes
	Sample  string  // the first row, as it was understood
}

func (r *Imported) remark(remark error) {
	r.Remarks = append(r.Remarks, remark)
	r.Notes = append(r.Notes, remark.Error())
}

var choosableKinds = []formats.Kind{
	formats.Boundary, formats.Town, formats.Terminal, formats.Landmark, formats.AED,
	formats.Hydrant, formats.WaterTank, formats.CareHome, formats.Shelter, formats.District,
}

// Kinds lists what a file can be said to hold. Houses are always told by their columns.
func Kinds() (names []string) {
	for _, kind := range choosableKinds {
		names = append(names, strings.ReplaceAll(strings.ToLower(kind.String()), " ", "-"))
	}
	return names
}

// reader returns one that has the choices, for each file to copy.
func (o ImportOptions) reader() (r formats.Reader, err error) {
	if o.Kind != "" {
		index := slices.Index(Kinds(), textfold.Code(o.Kind))
		if index < 0 {
			return r, phrase.Errorf("the kind must be one of: %s", strings.Join(Kinds(), ", "))
		}
		r.Kind = choosableKinds[index]
	}
	for _, column := range o.Columns {
		choice, err := formats.Choose(column.Role, column.Heading)
		if err != nil {
			return r, err
		}
		r.Columns = append(r.Columns, choice)
	}
	if o.CRS != "" {
		r.CRS = new(formats.CRS)
		*r.CRS, err = formats.ParseCRS(o.CRS)
	}
	return r, err
}

// Import adds files, and the files in folders and ZIP archives, to the maps in dir. A path that was
// imported before is replaced. If any file fails, nothing changes, and the error names each that did.
func Import(ctx context.Context, dir string, paths []string, options ImportOptions) ([]Imported, error) {
	reader, err := options.reader()
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			return nil, err
		}
	}
	i := importer{dir: dir, options: options, reader: reader, resultOf: map[int64]int{}}
	err = revise(ctx, dir, func(w *gazetteer.Writer) error {
		i.writer = w
		return i.run(ctx, paths)
	})
	if err != nil {
		return nil, err
	}
	return i.results, nil
}

type importer struct {
	dir     string
	writer  *gazetteer.Writer
	options ImportOptions
	reader  formats.Reader

	results  []Imported
	resultOf map[int64]int // by dataset
	faults   []error
}

func (i *importer) run(ctx context.Context, paths []string) error {
	if err := i.dropEarlier(ctx, paths); err != nil {
		return err
	}
	for _, path := range paths {
		if err := i.importAll(ctx, source{path, path, filepath.Base(path)}); err != nil {
			return err
		}
	}
	switch fault := errors.Join(i.faults...); {
	case fault != nil && len(i.resultOf) == 0:
		return fault
	case fault != nil && !i.options.SkipFaulty:
		return errors.Join(fault, phrase.New("--skip-faulty imports the other files"))
	case len(i.resultOf) == 0:
		return phrase.Errorf("no map files were found; they end in %s, or are z/x/y folders", strings.Join(extensions, ", "))
	}
	if err := i.remarkOnHalves(ctx); err != nil {
		return err
	}
	if i.options.Confirm != nil && !i.options.Confirm(i.results) {
		return ErrDeclined
	}
	return nil
}

// dropEarlier removes what came from these paths before. Some of it may since have left its folder or archive.
func (i *importer) dropEarlier(ctx context.Context, paths []string) error {
	earlier, err := i.writer.Datasets(ctx)
	for _, dataset := range earlier {
		holds := func(path string) bool {
			whole, err := filepath.Abs(path)
			return err == nil && strings.HasPrefix(dataset.Source+string(filepath.Separator), whole+string(filepath.Separator))
		}
		if err == nil && slices.ContainsFunc(paths, holds) {
			err = i.writer.Remove(ctx, dataset.ID)
		}
	}
	return err
}

func (i *importer) progress(path string, count int) {
	if i.options.Progress != nil && count%5000 == 0 {
		i.options.Progress(path, count)
	}
}

// failed notes a file's fault, so that the other files are still looked at. It returns an error only once ctx has ended.
func (i *importer) failed(ctx context.Context, file source, fault error) error {
	onlyLinks := errors.Is(fault, formats.ErrEmpty) && file.path != file.shown && extensionOf(file.path) == ".kml" // a KMZ's front page
	if !errors.Is(fault, formats.ErrNotWanted) && !onlyLinks {
		i.faults = append(i.faults, phrase.Errorf("%s: %w", file.shown, fault))
		fault = phrase.Errorf("passed over: %w", fault)
	}
	i.passOver(file, fault)
	return ctx.Err()
}

func (i *importer) importFile(ctx context.Context, file source) (err error) {
	i.progress(file.shown, 0)
	dataset := gazetteer.Dataset{ImportedAt: time.Now().Unix(), Credit: i.options.Credit}
	dataset.Source, err = filepath.Abs(file.shown)
	if err != nil {
		return err
	}
	earlier, err := i.writer.Datasets(ctx)
	if index := slices.IndexFunc(earlier, func(d gazetteer.Dataset) bool { return d.Source == dataset.Source }); index >= 0 {
		if _, justNow := i.resultOf[earlier[index].ID]; justNow {
			return nil
		}
		err = i.writer.Remove(ctx, earlier[index].ID)
	}
	if err == nil {
		dataset.ID, err = i.writer.Save(ctx, dataset)
	}
	if err != nil {
		return err
	}
	result := Imported{Path: file.shown}
	fault := i.importTiles(ctx, file.path, &dataset, &result)
	if errors.Is(fault, tiles.ErrNotTiles) && !strings.HasSuffix(strings.ToLower(file.path), "tiles") {
		fault = i.importFeatures(ctx, file, dataset.ID, &result)
	}
	if fault != nil {
		return cmp.Or(i.failed(ctx, file, fault), i.writer.Remove(ctx, dataset.ID))
	}
	i.resultOf[dataset.ID] = len(i.results)
	i.results = append(i.results, result)
	dataset.Contents = result.Contents
	_, err = i.writer.Save(ctx, dataset)
	return err
}

func (i *importer) importFeatures(ctx context.Context, file source, dataset int64, result *Imported) error {
	var counts [formats.KindCount]int
	half := "" // of each house, if the file has only one
	reader := i.reader
	reader.Name = file.hint
	reader.Emit = func(feature formats.Feature) error {
		if reader.Taken == 1 {
			result.Sample = sampleOf(feature)
			if feature.Name == "" && feature.TownID != 0 {
				half = "positions of "
			}
		}
		counts[feature.Kind]++
		i.progress(result.Path, reader.Taken)
		return i.writer.Add(ctx, dataset, feature)
	}
	if err := reader.Read(ctx, file.path); err != nil {
		return err
	}
	var contents []string
	for kind, count := range counts {
		if count > 0 {
			contents = append(contents, fmt.Sprint(half, formats.Kind(kind), ": ", count))
		}
	}
	result.Contents = strings.Join(contents, ", ")
	result.Taken = reader.Taken
	for _, skip := range reader.Skipped {
		result.Skipped += skip.Count
		result.remark(phrase.Errorf("%d skipped, the first at %w", skip.Count, skip.First.Fault(skip.Reason)))
	}
	for _, remark := range reader.Remarks {
		result.remark(remark)
	}
	return nil
}

func sampleOf(f formats.Feature) string {
	sample := f.Name + " " + f.Note + " " + f.Address
	if f.Kind == formats.Town || f.Kind == formats.TownArea || f.Kind == formats.Boundary || f.TownID != 0 {
		sample = f.Pref + f.City + f.Name + f.Koaza + f.Number
	}
	if f.HasPoint() {
		sample += fmt.Sprintf(" (%.6f, %.6f)", f.Point.Lat(), f.Point.Lon())
	}
	return strings.Join(strings.Fields(sample), " ")
}

// remarkOnHalves says which of the registry's files lack the one that they are joined to.
func (i *importer) remarkOnHalves(ctx context.Context) error {
	all, err := i.writer.Halves(ctx)
	for _, halves := range all {
		index, imported := i.resultOf[halves.Dataset]
		if !imported {
			continue
		}
		switch result := &i.results[index]; {
		case halves.Unplaced > result.Taken*9/10:
			result.remark(phrase.New("warning: these addresses have no positions yet; import the file with _pos in its name too"))
		case halves.Unnamed > result.Taken*9/10:
			result.remark(phrase.New("warning: these positions have no addresses yet; import the file without _pos in its name too"))
		case halves.Unplaced > 0:
			result.remark(phrase.Errorf("%d have no position in the registry, and cannot be found", halves.Unplaced))
		}
	}
	return err
}
