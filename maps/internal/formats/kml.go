package formats

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"hinomi/internal/base/phrase"
)

// folderHeading is the column that we add for the folder in which a placemark stands.
const folderHeading = "kml_folder"

type placemark struct {
	Name    string     `xml:"name"`
	Address string     `xml:"address"`
	Data    []kmlField `xml:"ExtendedData>Data"`
	Simple  []kmlField `xml:"ExtendedData>SchemaData>SimpleData"`
	kmlShapes
}

type kmlField struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value"`
	Text  string `xml:",chardata"`
}

type kmlShapes struct {
	Points   []string `xml:"Point>coordinates"`
	Lines    []string `xml:"LineString>coordinates"`
	Polygons []struct {
		Outer string   `xml:"outerBoundaryIs>LinearRing>coordinates"`
		Inner []string `xml:"innerBoundaryIs>LinearRing>coordinates"`
	} `xml:"Polygon"`
	Parts []kmlShapes `xml:"MultiGeometry"`
}

// readKML streams the placemarks. The text is already UTF-8, whatever its declaration says.
func readKML(text *metered, take func(record) error) error {
	decoder := xml.NewDecoder(text)
	decoder.Strict = false // a bare & in a name is common
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	var head *heading
	folder, parent, number := "", "", 0
	for {
		token, err := decoder.Token()
		start, _ := token.(xml.StartElement)
		var mark placemark
		switch name := start.Name.Local; {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil, name == "":
		case parent == "" && !slices.Contains([]string{"kml", "Document", "Folder"}, name):
			return phrase.New("this XML is not KML; take the shapefile, GeoJSON or CSV of the same data")
		case name == "name" && (parent == "Folder" || parent == "Document"):
			err = decoder.DecodeElement(&folder, &start)
		case name == "Placemark":
			err = decoder.DecodeElement(&mark, &start)
		default:
			parent = name
		}
		if err != nil {
			return phrase.Errorf("the KML is damaged or cut short: %w", err)
		}
		if start.Name.Local != "Placemark" {
			continue
		}
		names, cells := mark.table(folder)
		if len(names) > maxColumns {
			return errLargeFeature
		}
		if head == nil || !slices.Equal(names, head.names) {
			head = &heading{names: names}
		}
		number++
		text.reset()
		if err := take(record{head, Position{Number: number}, cells, mark.geometry()}); err != nil {
			return err
		}
	}
}

func (p *placemark) table(folder string) (names, cells []string) {
	own := []kmlField{{Name: "name", Value: p.Name}, {Name: "address", Value: p.Address}, {Name: folderHeading, Value: folder}}
	own = slices.DeleteFunc(own, func(field kmlField) bool { return strings.TrimSpace(field.Value) == "" })
	for _, field := range slices.Concat(own, p.Data, p.Simple) {
		names = append(names, field.Name)
		cells = append(cells, strings.TrimSpace(field.Value+field.Text))
	}
	return names, cells
}

// geometry returns nil if there is none. Polygons come before points, which may only place a label.
func (s *kmlShapes) geometry() orb.Geometry {
	var polygons orb.MultiPolygon
	var points orb.MultiPoint
	var lines orb.MultiLineString
	for todo := []kmlShapes{*s}; len(todo) > 0; todo = append(todo[1:], todo[0].Parts...) {
		for _, polygon := range todo[0].Polygons {
			rings := orb.Polygon{kmlPoints(polygon.Outer)}
			for _, hole := range polygon.Inner {
				rings = append(rings, kmlPoints(hole))
			}
			polygons = append(polygons, rings)
		}
		for _, point := range todo[0].Points {
			points = append(points, kmlPoints(point)...)
		}
		for _, line := range todo[0].Lines {
			lines = append(lines, kmlPoints(line))
		}
	}
	switch {
	case polygons != nil:
		return polygons
	case points != nil:
		return points
	case lines != nil:
		return lines
	}
	return nil
}

var spacedComma = regexp.MustCompile(`\s*,\s*`)

// kmlPoints returns nothing if any of the points cannot be read.
func kmlPoints(text string) (points []orb.Point) {
	for tuple := range strings.FieldsSeq(spacedComma.ReplaceAllString(text, ",")) {
		first, rest, _ := strings.Cut(tuple, ",")
		second, _, _ := strings.Cut(rest, ",")
		lon, err := strconv.ParseFloat(first, 64)
		lat, fault := strconv.ParseFloat(second, 64)
		if err != nil || fault != nil || len(points) > maxShapePoints {
			return nil
		}
		points = append(points, orb.Point{lon, lat})
	}
	return points
}
