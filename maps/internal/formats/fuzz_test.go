package formats

import (
	"math"
	"strings"
	"testing"
)

func FuzzMapFiles(f *testing.F) {
	f.Add("名称,緯度,経度\n見本駅,35°41′22″,139.5\n")
	f.Add(`{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"N03_004":"見本市","N03_007":"99201"},"geometry":{"type":"Polygon","coordinates":[[[135,34],[136,34],[136,35],[135,34]]]}}]}`)
	f.Add(`{"type":"Topology","transform":{"scale":[1,1],"translate":[135,34]},"arcs":[[[0,0],[1,0],[0,1],[-1,-1]]],"objects":{"a":{"type":"GeometryCollection","geometries":[{"type":"MultiPolygon","arcs":[[[-1]]],"properties":{"N03_004":"見本市"}}]}}}`)
	f.Add(`<kml><Placemark><name>見本</name><MultiGeometry><Point><coordinates>135,34</coordinates></Point></MultiGeometry></Placemark></kml>`)
	f.Add("lg_code,machiaza_id,blk_id,rsdt_id,rep_lon,rep_lat\n992011,0001001,001,001,135.1,34.1\n")
	f.Add("\x05\x00\x00\x00" + strings.Repeat("\x00", 32) + "\x01\x00\x00\x00\x03\x00\x00\x00\x00\x00\x00\x00" + strings.Repeat("@", 48))
	f.Fuzz(func(t *testing.T, text string) {
		r := Reader{Emit: func(feature Feature) error {
			corner := feature.Polygons.Bound().Max
			if len(feature.Polygons) == 0 {
				corner = feature.Point
			}
			if !(math.Abs(corner.Lon()) <= 180 && math.Abs(corner.Lat()) <= 90) {
				t.Errorf("it took %+v", feature)
			}
			return nil
		}}
		_ = r.read(t.Context(), sequence(func(take func(record) error) error { return readText(strings.NewReader(text), nil, take) }))
		if shape := shapeOf([]byte(text)); shape != nil {
			_ = new(Feature).place(shape)
		}
	})
}
