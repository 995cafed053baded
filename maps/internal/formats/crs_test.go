package formats

import (
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
)

// The expected points are those of PROJ's cs2cs.
func TestEachCoordinateSystemGivesTheDegreesThatPROJGives(t *testing.T) {
	const zone8 = `PROJCS["x",GEOGCS["GCS_JGD_2000",DATUM["D_JGD_2000",SPHEROID["GRS_1980",6378137.0,298.257222101]]],PROJECTION["Transverse_Mercator"],` +
		`PARAMETER["False_Easting",0.0],PARAMETER["Central_Meridian",138.5],PARAMETER["Scale_Factor",0.9999],PARAMETER["Latitude_Of_Origin",36.0]]`
	for name, points := range map[string][2]orb.Point{
		zone8:                        {{-16000, -130000}, {138.3250786, 34.8280390}},
		"第ＩＸ系":                       {{-12000, -35000}, {139.7007549, 35.6844553}},
		"urn:ogc:def:crs:EPSG::2454": {{-70000, -100000}, {141.3901036, 43.0966171}},
		"zone15":                     {{20000, 20000}, {127.7000912, 26.1804017}},
		"tokyo-zone9":                {{-12000, -35000}, {139.6975107, 35.6876586}},
		"EPSG:4301":                  {{139.7, 35.6}, {139.6967750, 35.6032462}},
		"6691":                       {{380000, 3950000}, {139.6738201, 35.6866095}},
		"epsg:3857":                  {{15550000, 4250000}, {139.6880267, 35.6312511}},
	} {
		crs, err := ParseCRS(name)
		if err != nil {
			t.Fatal(err)
		}
		if got := crs.toDegrees()(points[0]); geo.Distance(got, points[1]) > 1 {
			t.Errorf("%.30s: got %v, %.1f m off", name, got, geo.Distance(got, points[1]))
		}
	}
}
