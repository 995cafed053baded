// Package formats reads boundaries, towns and places from GeoJSON, TopoJSON and CSV.
package formats

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"hinomi/internal/base/textfile"
	"hinomi/internal/text/japan"
	"hinomi/internal/text/textfold"
)

const maxFile = 1 << 30 // also after unpacking

// Kind is what a feature is. Its values are stored.
type Kind int

// The kinds.
const (
	Unknown Kind = iota
	Town
	Terminal
	Landmark
	AED
	Boundary // of a municipality
	TownArea
)

func (k Kind) String() string {
	return [...]string{"unknown", "towns", "stations", "landmarks", "AEDs", "boundaries", "town areas"}[k]
}

// Feature is one row of a file.
type Feature struct {
	Kind       Kind
	Code       string // of the municipality, 5 digits
	Pref, City string
	Name, Kana string // of the town or place
	Koaza      string
	Address    string
	Note       string
	Point      orb.Point
	Polygons   orb.MultiPolygon // Boundary and TownArea only
}

// The reasons for which a row is skipped.
var (
	errNoPosition = errors.New("no coordinates")
	errBadNumber  = errors.New("coordinates that are not numbers")
	errSwapped    = errors.New("latitude and longitude are swapped")
	errProjected  = errors.New("projected coordinates, or others that are not degrees")
	errNoName     = errors.New("no name")
	errGeometry   = errors.New("a geometry that cannot be used")
)

// Skip counts the rows that were left out for one reason.
type Skip struct {
	Reason string
	Count  int
	First  string // "line 12" or "feature 3"
}

// Reader reads one file.
type Reader struct {
	Kind    Kind // of all its features; Unknown to tell from the file
	Emit    func(Feature) error
	Taken   int
	Skipped []Skip

	fileName string
}

// Read emits the file's features. It fails if there are none, or if most have the wrong axes or units.
func (r *Reader) Read(path string) error {
	text, err := readText(path)
	if err != nil {
		return err
	}
	r.fileName = textfold.Fold(filepath.Base(path))
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		err = r.readJSON(text)
	} else {
		err = r.readCSV(text)
	}
	if err != nil {
		return err
	}
	for _, skip := range r.Skipped {
		switch {
		case skip.Reason == errSwapped.Error() && skip.Count >= r.Taken:
			return fmt.Errorf(
				"%s: %w; latitude (Y) should be about 35 and longitude (X) about 135, and GeoJSON puts longitude first",
				skip.First,
				errSwapped,
			)
		case skip.Reason == errProjected.Error() && skip.Count >= r.Taken:
			return fmt.Errorf("%s: %w; convert it to latitude and longitude (EPSG:4326 or 6668)", skip.First, errProjected)
		}
	}
	if r.Taken == 0 && len(r.Skipped) > 0 {
		return fmt.Errorf("nothing in it can be used; %s has %s", r.Skipped[0].First, r.Skipped[0].Reason)
	}
	if r.Taken == 0 {
		return errors.New("there is nothing in it")
	}
	return nil
}

func readText(path string) (string, error) {
	raw, err := textfile.ReadBytes(path, maxFile)
	switch {
	case err != nil:
		return "", err
	case bytes.HasPrefix(raw, []byte("PK\x03\x04")), bytes.HasPrefix(raw, []byte("\xd0\xcf\x11\xe0")):
		return "", errors.New("this is a ZIP archive or an Excel workbook; unpack it, or save it as CSV")
	case bytes.HasPrefix(raw, []byte("\x00\x00\x27\x0a")):
		return "", errors.New("this is a shapefile; convert it to GeoJSON")
	case bytes.HasPrefix(raw, []byte{0x1f, 0x8b}):
		reader, err := gzip.NewReader(bytes.NewReader(raw))
		if err == nil {
			raw, err = io.ReadAll(io.LimitReader(reader, maxFile+1))
		}
		if err != nil {
			return "", fmt.Errorf("the gzip file is damaged or cut short: %w", err)
		}
		if len(raw) > maxFile {
			return "", errors.New("it unpacks to more than the limit of 1 GiB")
		}
	}
	return textfile.Decode(raw)
}

func (r *Reader) skip(unit string, number int, reason error) {
	for i := range r.Skipped {
		if r.Skipped[i].Reason == reason.Error() {
			r.Skipped[i].Count++
			return
		}
	}
	r.Skipped = append(r.Skipped, Skip{reason.Error(), 1, fmt.Sprint(unit, " ", number)})
}

// take makes a feature of a row, or counts it as skipped.
func (r *Reader) take(unit string, number int, row record, geometry orb.Geometry) error {
	feature, reason := r.featureOf(row, geometry)
	if reason != nil {
		r.skip(unit, number, reason)
		return nil
	}
	r.Taken++
	return r.Emit(feature)
}

func checkDegrees(bound orb.Bound) error {
	lon := max(math.Abs(bound.Min[0]), math.Abs(bound.Max[0]))
	lat := max(math.Abs(bound.Min[1]), math.Abs(bound.Max[1]))
	switch {
	case lon == 0 || lat == 0:
		return errNoPosition
	case lat > 90 && lat <= 180 && lon <= 90:
		return errSwapped
	case lat > 90 || lon > 180:
		return errProjected
	}
	return nil
}

func polygonsOf(geometry orb.Geometry) (polygons orb.MultiPolygon) {
	switch g := geometry.(type) {
	case orb.Polygon:
		var rings orb.Polygon
		for i, ring := range g {
			if len(ring) >= 3 {
				if !ring.Closed() {
					ring = append(ring, ring[0])
				}
				rings = append(rings, ring)
			} else if i == 0 {
				return nil
			}
		}
		if len(rings) > 0 {
			return orb.MultiPolygon{rings}
		}
	case orb.MultiPolygon:
		for _, polygon := range g {
			polygons = append(polygons, polygonsOf(polygon)...)
		}
	case orb.Collection:
		for _, part := range g {
			polygons = append(polygons, polygonsOf(part)...)
		}
	}
	return polygons
}

var (
	prefecture       = regexp.MustCompile(`^(東京都|北海道|(?:京都|大阪)府|.{2,3}県)(.+)$`)
	municipalityName = regexp.MustCompile(`[市区町村]$`)
	codeInFileName   = regexp.MustCompile(`^(\d{5})\d?\.`)
)

// SplitPrefecture divides 大阪府堺市 into 大阪府 and 堺市.
func SplitPrefecture(name string) (pref, city string) {
	if parts := prefecture.FindStringSubmatch(name); parts != nil {
		return parts[1], parts[2]
	}
	return "", name
}

func (r *Reader) featureOf(row record, geometry orb.Geometry) (Feature, error) {
	f := Feature{Kind: r.Kind, Code: japan.Code(row[codeColumn]), Pref: row.words(prefColumn), Polygons: polygonsOf(geometry)}
	if f.Polygons != nil {
		geometry = f.Polygons
	} else if geometry == nil || geometry.Dimensions() != 0 && geometry.Dimensions() != 1 || geometry.Bound().IsEmpty() {
		return f, errGeometry
	}
	if err := checkDegrees(geometry.Bound()); err != nil {
		return f, err
	}
	f.Point, _ = planar.CentroidArea(geometry)
	f.City = row.words(countyColumn) + row.words(cityColumn) + row.words(wardColumn)
	if f.Kind == Unknown || f.Polygons == nil && f.Kind == Boundary {
		f.Kind = r.kindOf(row, f)
	}
	switch f.Kind {
	case Boundary:
		if f.City == "" {
			f.City = row.words(nameColumn)
		}
		if digits := codeInFileName.FindStringSubmatch(r.fileName); f.Code == "" && digits != nil {
			f.Code = digits[1]
		}
	case Town, TownArea:
		f.Name = row.first(townColumn, nameColumn)
		f.Kana = row.first(townKanaColumn, kanaColumn)
		f.Koaza = row[koazaColumn]
		f.Kind = Town
		if f.Polygons != nil {
			f.Kind = TownArea
		}
	default:
		f.Name = row.first(stationColumn, nameColumn, spotColumn, townColumn)
		f.Kana = row[kanaColumn]
		f.Polygons = nil
		f.Address = row[addressColumn]
		f.Note = row.first(spotColumn, lineColumn, categoryColumn)
		if f.Kind == Terminal && f.Name != "" && !strings.HasSuffix(f.Name, "駅") {
			f.Name += "駅"
		}
	}
	if f.Pref == "" || strings.HasPrefix(f.City, f.Pref) {
		f.Pref, f.City = SplitPrefecture(f.City)
	}
	if f.Name == "" && (f.Kind != Boundary || f.City == "") {
		return f, errNoName
	}
	return f, nil
}

func (r *Reader) kindOf(row record, f Feature) Kind {
	name := row[nameColumn]
	hints := r.fileName + " " + textfold.Fold(row[categoryColumn])
	hinted := func(words ...string) bool { return textfold.HoldsAny(hints, words) }
	switch {
	case row[stationColumn] != "":
		return Terminal
	case row[townColumn] != "" && (name == "" || f.Polygons != nil), f.Polygons != nil && (strings.HasSuffix(name, "丁目") || hinted("町丁", "小地域")):
		return Town
	case f.Polygons != nil && (name == "" || municipalityName.MatchString(name)):
		return Boundary
	case hinted("aed") || row.isAED():
		return AED
	case hinted("駅") || strings.HasPrefix(r.fileName, "station"):
		return Terminal
	}
	return Landmark
}
