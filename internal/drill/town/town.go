// Package town invents 見本市 and its neighbour 架空市, which lie on the open sea, and
// writes them in the formats that a center imports.
package town

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
)

// The invented municipalities. A river divides them.
const (
	Prefecture = "架空県"
	City       = "見本市"
	Neighbour  = "架空市"
)

// Lengths are in metres east and north of the drill callers' home.
const (
	west, east, south, north = -2160.0, 2520.0, -1440.0, 2160.0
	block, bank              = 90.0, 36.0
)

func degrees(p orb.Point) orb.Point { return orb.Point{136.6023 + p[0]/93_150, 33.2041 + p[1]/110_910} }
func river(y float64) float64       { return -800 + 110*math.Sin(y/520) + 35*math.Sin(y/190+1) }
func railway(x float64) float64     { return 480 + 0.14*x + 120*math.Sin(x/1300) }
func ashore(p orb.Point) bool       { return math.Abs(p[0]-river(p[1])) > bank+14 }

// bend keeps the grid of streets from looking ruled.
func bend(x, y float64) orb.Point {
	return orb.Point{x + 22*math.Sin(x/170) + 30*math.Sin(y/610) + 25, y + 20*math.Sin(y/150) + 34*math.Sin(x/830) + 30}
}

func cityAt(p orb.Point) (code, name string) {
	if p[0] < river(p[1]) {
		return "99202", Neighbour
	}
	return "99201", City
}

func curve(from, to float64, at func(float64) orb.Point) (line orb.LineString) {
	for t := from; t <= to; t += 30 {
		line = append(line, at(t))
	}
	return line
}

func alongRiver(offset float64) orb.LineString {
	return curve(south, north, func(y float64) orb.Point { return orb.Point{river(y) + offset, y} })
}

func box(x, y, width, height float64) orb.Polygon {
	return orb.Polygon{{bend(x, y), bend(x, y+height), bend(x+width, y+height), bend(x+width, y), bend(x, y)}}
}

type town struct {
	*rand.Rand
	layers        map[string][]*geojson.Feature // of the OpenMapTiles schema
	towns, places [][]string
	houses        []orb.Point
	townPoints    []orb.Point // one for each of towns
}

func invent() *town {
	t := &town{Rand: rand.New(rand.NewPCG(119, 1022)), layers: map[string][]*geojson.Feature{}}
	far := alongRiver(bank)
	far.Reverse()
	t.add("water", "river", "", orb.Polygon{orb.Ring(append(alongRiver(-bank), far...))})
	t.add("water_name", "river", "境目川", alongRiver(0))
	t.add("transportation", "minor", "", orb.MultiLineString{alongRiver(-bank - 9), alongRiver(bank + 9)})
	t.add("transportation", "rail", "", curve(west, east, func(x float64) orb.Point { return orb.Point{x, railway(x)} }))
	for i, name := range []string{"架空駅", "見本中央駅", "見本東駅"} {
		x := -1450 + 1750*float64(i)
		t.place(name, "駅", orb.Point{x, railway(x)})
	}
	for x := west; x <= east; x += block {
		t.street(int((x-west)/block), "筋", curve(south, north, func(y float64) orb.Point { return bend(x, y) }))
		for y := south; y < north && x < east; y += block {
			t.block(x, y)
		}
	}
	for y := south; y <= north; y += block {
		t.street(int((y-south)/block), "通", curve(west, east, func(x float64) orb.Point { return bend(x, y) }))
	}
	t.nameTowns()
	t.addFacilities()
	return t
}

func (t *town) add(layer, class, name string, geometry orb.Geometry) {
	feature := geojson.NewFeature(geometry)
	feature.Properties["class"] = class
	if name != "" {
		feature.Properties["name"] = name
	}
	t.layers[layer] = append(t.layers[layer], feature)
}

func latLon(p orb.Point) []string {
	return []string{fmt.Sprintf("%.6f", degrees(p).Lat()), fmt.Sprintf("%.6f", degrees(p).Lon())}
}

func (t *town) place(name, kind string, at orb.Point) {
	t.places = append(t.places, append([]string{name, kind}, latLon(at)...))
}

// street makes every few a main road. Only those bridge the river.
func (t *town) street(index int, suffix string, line orb.LineString) {
	if index%5 == 1 {
		class := []string{"primary", "tertiary", "secondary", "tertiary"}[index/5%4]
		if suffix == "通" || line[0][0] > river(0)+260 || line[0][0] < river(0)-260 {
			t.add("transportation", class, "", line)
			t.add("transportation_name", class, fmt.Sprint("見本", index/5+1, "番", suffix), line)
			return
		}
	}
	for i := 0; i+3 < len(line); i += 3 {
		if part := line[i : i+4].Clone(); (ashore(part[0]) || ashore(part[3])) && t.IntN(14) > 0 {
			for !ashore(part[0]) {
				part = part[1:]
			}
			for !ashore(part[len(part)-1]) {
				part = part[:len(part)-1]
			}
			if len(part) > 1 && (part[0][0] < river(part[0][1])) == (part[1][0] < river(part[1][1])) {
				t.add("transportation", "minor", "", part)
			}
		}
	}
}

var landmarks = map[orb.Point][2]string{
	{1350, -540}: {"さくら公園", "grass"}, {630, 810}: {"見本市役所", ""}, {900, 900}: {"見本中央病院", "hospital"}, {720, 630}: {"見本小学校", "school"},
	{-630, 270}: {"見本ホテル", ""}, {90, -180}: {"さくら公民館", ""}, {-1350, -90}: {"架空市民体育館", "school"}, {-1710, 630}: {"架空市役所", ""},
	{1800, 1350}: {"見本高校", "school"}, {180, 1440}: {"手本の森", "wood"}, {-1440, 1260}: {"架空緑地", "wood"}, {1620, 180}: {"見本図書館", ""},
}

func (t *town) block(x, y float64) {
	middle := bend(x+block/2, y+block/2)
	if landmark, found := landmarks[orb.Point{x, y}]; found {
		t.place(landmark[0], "施設", middle)
		t.place(landmark[0]+" 入口", "AED", bend(x+14, y+12))
		t.add("landuse", landmark[1], "", box(x+6, y+6, block-12, block-12))
		if landmark[1] != "grass" && landmark[1] != "wood" {
			t.add("building", "", "", box(x+16, y+42, 58, 32))
		}
		return
	}
	if t.IntN(28) == 0 && math.Abs(middle[0]-river(middle[1])) > 130 {
		t.add("landuse", "grass", "", box(x+6, y+6, block-12, block-12))
		return
	}
	lots := 2 + t.IntN(3)
	side := (block - 14) / float64(lots)
	for i := range lots * lots {
		width := side * (0.6 + 0.32*t.Float64())
		depth := side * (0.6 + 0.32*t.Float64())
		house := box(x+8+side*float64(i%lots), y+8+side*float64(i/lots), width, depth)
		if at := house.Bound().Center(); t.IntN(9) > 0 && math.Abs(at[0]-river(at[1])) > bank+18+side/2 && math.Abs(at[1]-railway(at[0])) > 6+side/2 {
			t.add("building", "", "", house)
			t.houses = append(t.houses, at)
		}
	}
}

// nameTowns gives each square of eight blocks a name and four 丁目.
func (t *town) nameTowns() {
	names := strings.Fields("絵空町:エソラチョウ 夢見台:ユメミダイ 雛形町:ヒナガタチョウ さくら町:サクラマチ 手本町:テホンマチ 草案町:ソウアンチョウ 模型台:モケイダイ")
	bands := strings.Fields("下:シモ 南:ミナミ : 北:キタ 上:カミ 奥:オク")
	for column := 1; column <= 13; column++ {
		for row := range 11 {
			name, kana, _ := strings.Cut(names[column/2], ":")
			prefix, prefixKana, _ := strings.Cut(bands[row/2], ":")
			chome := column%2 + 2*(row%2)
			at := orb.Point{west + 360*float64(column) - 40 + t.Float64()*80, south + 360*float64(row) - 40 + t.Float64()*80}
			at[0], at[1] = min(at[0], east-60), min(max(at[1], south+60), north-60)
			if !ashore(at) {
				continue
			}
			code, city := cityAt(at)
			name = prefix + name + []string{"一", "二", "三", "四"}[chome] + "丁目"
			t.add("place", "neighbourhood", name, at)
			t.townPoints = append(t.townPoints, at)
			t.towns = append(t.towns, append([]string{code, Prefecture, city, name, fmt.Sprint(prefixKana, kana, " ", chome+1)}, latLon(at)...))
		}
	}
	t.add("place", "suburb", City, orb.Point{900, 200})
	t.add("place", "suburb", Neighbour, orb.Point{-1550, 500})
}
