package formats

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/wroge/wgs84"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/textfold"
)

// CRS is a file's coordinate system. The zero CRS is degrees of JGD2011, which are those of WGS 84 to within a metre or two.
type CRS struct {
	tokyo    bool // the datum that Japan used until 2002
	mercator bool
	plane    transverseMercator
}

type transverseMercator struct{ lat, lon, scale, east, north float64 }

// zoneOrigins has the latitude, and the degrees and minutes of longitude, of the 19 plane rectangular zones.
var zoneOrigins = [][3]float64{
	{33, 129, 30}, {33, 131, 0}, {36, 132, 10}, {33, 133, 30}, {36, 134, 20}, {36, 136, 0}, {36, 137, 10}, {36, 138, 30}, {36, 139, 50},
	{40, 140, 50}, {44, 140, 15}, {44, 142, 15}, {44, 144, 15}, {26, 142, 0}, {26, 127, 30}, {26, 124, 0}, {26, 131, 0}, {20, 136, 0}, {26, 154, 0},
}

func zone(number int) transverseMercator {
	origin := zoneOrigins[number-1]
	return transverseMercator{lat: origin[0], lon: origin[1] + origin[2]/60, scale: 0.9999}
}

func utm(number int) transverseMercator {
	return transverseMercator{lon: float64(6*number - 183), scale: 0.9996, east: 500_000}
}

var (
	epsgCode = regexp.MustCompile(`^(?:.*epsg\D*(?:[\d.]+[:/])?)?(\d{4,6})$`)
	zoneName = regexp.MustCompile(`^(tokyo)?[ -]?(?:zone|第)?[ -]?(\d{1,2}|[ivx]+)系?$`)
	numerals = strings.Fields("i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix")
)

// ParseCRS reads an EPSG code, a zone such as zone8 or tokyo-zone8, "tokyo", or the text of a .prj file.
func ParseCRS(text string) (CRS, error) {
	name := strings.TrimSpace(textfold.Fold(text))
	if parts := epsgCode.FindStringSubmatch(name); parts != nil {
		code, _ := strconv.Atoi(parts[1]) // the pattern has only digits
		if crs, known := byEPSG(code); known {
			return crs, nil
		}
	}
	if parts := zoneName.FindStringSubmatch(name); parts != nil {
		number, _ := strconv.Atoi(parts[2]) // 0 for a numeral
		number = max(number, slices.Index(numerals, parts[2])+1)
		if number >= 1 && number <= len(zoneOrigins) {
			return CRS{tokyo: parts[1] != "", plane: zone(number)}, nil
		}
	}
	switch {
	case name == "tokyo":
		return CRS{tokyo: true}, nil
	case strings.HasSuffix(name, "crs84"), slices.Contains([]string{"wgs84", "jgd2000", "jgd2011", "jgd2024"}, name):
		return CRS{}, nil
	case strings.Contains(name, "["):
		return parseWKT(name)
	}
	return CRS{}, phrase.Errorf("the coordinate system %q is not known; --crs takes zone1 to zone19, tokyo, tokyo-zone1 and so on, or an EPSG code",
		textfold.OneLine(text, 60))
}

func byEPSG(code int) (crs CRS, known bool) {
	switch {
	case slices.Contains([]int{4326, 4612, 4979, 6668, 6697}, code):
	case code == 4301:
		crs.tokyo = true
	case code == 3857, code == 102100, code == 900913:
		crs.mercator = true
	case code >= 2443 && code <= 2461:
		crs.plane = zone(code - 2442)
	case code >= 6669 && code <= 6687:
		crs.plane = zone(code - 6668)
	case code >= 30161 && code <= 30179:
		crs = CRS{tokyo: true, plane: zone(code - 30160)}
	case code >= 3097 && code <= 3101:
		crs.plane = utm(code - 3046)
	case code >= 6688 && code <= 6692:
		crs.plane = utm(code - 6637)
	case code >= 32651 && code <= 32656:
		crs.plane = utm(code - 32600)
	default:
		return crs, false
	}
	return crs, true
}

var (
	wktParameter = regexp.MustCompile(`parameter\["([^"]*)",\s*([-+\d.e]+)`)
	wktTokyo     = regexp.MustCompile(`datum\["(d_)?tokyo|(spheroid|ellipsoid)\["bessel`)
)

func parseWKT(text string) (CRS, error) {
	crs := CRS{tokyo: wktTokyo.MatchString(text)}
	switch {
	case !strings.Contains(text, "projcs[") && !strings.Contains(text, "projcrs["):
		return crs, nil
	case textfold.HoldsAny(text, []string{"web_mercator", "auxiliary_sphere", "pseudo-mercator", "pseudo_mercator"}):
		return CRS{mercator: true}, nil
	}
	for _, parts := range wktParameter.FindAllStringSubmatch(text, -1) {
		value, _ := strconv.ParseFloat(parts[2], 64) // what is no number fails the check of the coordinates
		switch name := parts[1]; {
		case strings.Contains(name, "easting"):
			crs.plane.east = value
		case strings.Contains(name, "northing"):
			crs.plane.north = value
		case strings.Contains(name, "scale"):
			crs.plane.scale = value
		case strings.Contains(name, "latitude"):
			crs.plane.lat = value
		case strings.Contains(name, "meridian"), strings.Contains(name, "longitude"):
			crs.plane.lon = value
		}
	}
	if crs.plane.scale == 0 || !textfold.HoldsAny(text, []string{"transverse", "gauss"}) {
		return crs, phrase.New("its .prj file has a projection that is not known; convert it to EPSG:6668, or give the right one with --crs")
	}
	return crs, nil
}

func (c CRS) inMetres() bool { return c.mercator || c.plane.scale != 0 }

// toDegrees returns the conversion from the system, or nil if it needs none.
func (c CRS) toDegrees() orb.Projection {
	datum := wgs84.Datum{Spheroid: wgs84.GRS80{}}
	if c.tokyo {
		bessel := wgs84.Bessel{}
		datum = wgs84.Helmert(bessel.A(), bessel.Fi(), -146.414, 507.337, 680.507, 0, 0, 0, 0)
	}
	var from wgs84.CoordinateReferenceSystem = datum.LonLat()
	switch p := c.plane; {
	case c == CRS{}:
		return nil
	case c.mercator:
		return project.Mercator.ToWGS84
	case c.inMetres():
		from = datum.TransverseMercator(p.lon, p.lat, p.scale, p.east, p.north)
	}
	convert := wgs84.Transform(from, wgs84.LonLat())
	return func(p orb.Point) orb.Point {
		if p == (orb.Point{}) { // which stands for no position
			return p
		}
		lon, lat, _ := convert(p[0], p[1], 0)
		return orb.Point{lon, lat}
	}
}

// remark says what was converted, or returns nil.
func (c CRS) remark() error {
	number := 1
	for number <= len(zoneOrigins) && (zone(number).lat != c.plane.lat || int(60*zone(number).lon+0.5) != int(60*c.plane.lon+0.5)) {
		number++
	}
	switch {
	case c.tokyo:
		return phrase.New("converted from the old Tokyo datum, which leaves an error of up to about 10 m, and far more on remote islands")
	case number <= len(zoneOrigins):
		return phrase.Errorf("converted from plane rectangular zone %d", number)
	case c.inMetres():
		return phrase.New("converted from metres to degrees")
	}
	return nil
}
