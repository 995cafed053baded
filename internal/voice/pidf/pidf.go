// Package pidf reads the locations in a PIDF-LO document (RFC 4119, 5139 and 5491).
package pidf

import (
	"cmp"
	"encoding/xml"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/internal/base/textfile"
	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

const mostPlaces = 8

// Place is one location. A civic address alone has no point, and Address is then what to look up on the map.
type Place struct {
	wire.Location
	Address string
}

// element is any of XML, by its local name, as senders differ in their namespaces.
type element struct {
	XMLName  xml.Name
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

// all returns the outermost elements inside e that have one of these names.
func (e element) all(names ...string) (found []element) {
	for _, child := range e.Children {
		if slices.Contains(names, child.XMLName.Local) {
			found = append(found, child)
		} else {
			found = append(found, child.all(names...)...)
		}
	}
	return found
}

func (e element) first(names ...string) element { return append(e.all(names...), element{})[0] }

func (e element) text(name string) string { return textfold.OneLine(e.first(name).Text, 100) }

// Read returns what it can, in the document's order.
func Read(content []byte) (places []Place) {
	text, err := textfile.Decode(content)
	if err != nil {
		text = strings.ToValidUTF8(string(content), "\ufffd")
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Strict = false
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil }
	var root element
	_ = decoder.Decode(&root) // what stands before a fault is kept
	for _, holder := range root.all("tuple", "device", "person") {
		takenAt, _ := time.Parse(time.RFC3339, holder.text("timestamp"))
		for _, object := range holder.all("geopriv") {
			place := placeIn(object)
			if place.Point == (wire.Point{}) && place.Name == "" || len(places) == mostPlaces {
				continue
			}
			if !takenAt.IsZero() {
				place.Location = place.TakenAt(takenAt)
			}
			places = append(places, place)
		}
	}
	return places
}

// placeIn gives a shape the name of any address beside it.
func placeIn(object element) (place Place) {
	place.Address, place.Name = addressIn(object.first("civicAddress"))
	place.Point, place.Accuracy = circleAround(object.first("Point", "Circle", "Ellipse", "ArcBand", "Polygon", "Sphere", "Ellipsoid", "Prism"))
	method := strings.ToLower(object.text("method"))
	switch {
	case place.Point == (wire.Point{}):
		place.Provider = session.CivicProvider
	case strings.Contains(method, "gps"), strings.Contains(method, "gnss"):
		place.Provider = wire.GPS
	case strings.Contains(method, "cell"), strings.HasPrefix(method, "802.11"), method == "triangulation":
		place.Provider = wire.Network
	}
	return place
}

// circleAround returns a circle that holds the shape. A point has the radius 0.
func circleAround(shape element) (centre wire.Point, radius float64) {
	var points orb.MultiPoint
	for _, position := range shape.all("pos", "coordinates") {
		points = append(points, pointsIn(position.Text, 0)...)
	}
	dimensions := 2
	if shape.XMLName.Local == "Prism" {
		dimensions = 3
	}
	points = append(points, pointsIn(shape.first("posList").Text, dimensions)...)
	if len(points) == 0 {
		return centre, 0
	}
	middle := points.Bound().Center()
	for _, point := range points {
		radius = max(radius, geo.DistanceHaversine(middle, point))
	}
	for _, length := range shape.all("radius", "semiMajorAxis", "outerRadius") {
		if metres, _ := strconv.ParseFloat(strings.TrimSpace(length.Text), 64); metres > radius && metres < 1e7 {
			radius = metres
		}
	}
	return wire.Point{Latitude: middle.Lat(), Longitude: middle.Lon()}, math.Ceil(radius)
}

// pointsIn reads positions of so many numbers each, or with 0 a single one.
func pointsIn(text string, dimensions int) (points []orb.Point) {
	numbers := strings.Fields(strings.ReplaceAll(text, ",", " "))
	for position := range slices.Chunk(numbers, cmp.Or(dimensions, len(numbers), 1)) {
		if len(position) < 2 {
			continue
		}
		latitude, longitude := degrees(position[0]), degrees(position[1])
		if math.Abs(latitude) > 90 { // it can only be the other way round
			latitude, longitude = longitude, latitude
		}
		if math.Abs(latitude) <= 90 && math.Abs(longitude) <= 180 {
			points = append(points, orb.Point{longitude, latitude})
		}
	}
	return points
}

var sexagesimal = regexp.MustCompile(`^(\d+):(\d+):([\d.]+)([NSEW])$`)

// degrees also reads RFC 4119's 37:46:30N. It returns NaN for anything else.
func degrees(text string) (value float64) {
	parts := sexagesimal.FindStringSubmatch(text)
	if parts == nil {
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return value
		}
		return math.NaN()
	}
	for i, share := range []float64{1, 60, 3600} {
		number, _ := strconv.ParseFloat(parts[1+i], 64) // the pattern has checked it
		value += number / share
	}
	if parts[4] == "S" || parts[4] == "W" {
		return -value
	}
	return value
}

// addressIn returns a civic address as it is searched for, and with its building, floor and room.
func addressIn(civic element) (address, name string) {
	for _, field := range strings.Fields("A1 A2 A3 A4 A5 A6 RD STS HNO HNS") {
		address = continued(address, civic.text(field))
	}
	floor := civic.text("FLR")
	if _, err := strconv.Atoi(floor); err == nil {
		floor += "階"
	}
	parts := []string{
		address,
		civic.text("LMK"),
		civic.text("BLD"),
		floor,
		civic.text("UNIT"),
		civic.text("ROOM"),
		civic.text("NAM"),
		civic.text("LOC"),
	}
	return address, strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

// continued joins the parts of a Japanese address with nothing, two numbers with a hyphen, and Latin words with a space.
func continued(address, next string) string {
	isDigit := func(c rune) bool { return c >= '0' && c <= '9' || c >= '０' && c <= '９' }
	if address == "" || next == "" {
		return address + next
	}
	before := []rune(address)
	switch last, first := before[len(before)-1], []rune(next)[0]; {
	case isDigit(last) && isDigit(first):
		return address + "-" + next
	case last < 0x80 && first < 0x80 && first != '-':
		return address + " " + next
	}
	return address + next
}
