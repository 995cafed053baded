package town

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// numberedReach is how far from the callers' home, in metres, the houses have numbers.
// Real data ends somewhere too, and the whole town would slow each first start.
const numberedReach = 1400

// blockOf returns the corner of the square of streets that a house stands in, roughly.
func blockOf(house orb.Point) orb.Point {
	offset := bend(house[0], house[1])
	x, y := 2*house[0]-offset[0], 2*house[1]-offset[1]
	return orb.Point{block * math.Floor(x/block), block * math.Floor(y/block)}
}

// nearestTown returns the index of the town that a point belongs to.
func (t *town) nearestTown(at orb.Point) (nearest int) {
	code, _ := cityAt(at)
	least := math.Inf(1)
	for i, point := range t.townPoints {
		if distance := planar.Distance(at, point); distance < least && t.towns[i][0] == code {
			nearest, least = i, distance
		}
	}
	return nearest
}

// numberHouses returns a row for each house. It numbers outwards from the callers' home, and
// skips so that the home is 2-3 of its 丁目, as their profile has it.
func (t *town) numberHouses() (rows [][]string) {
	type townBlock struct {
		town   int
		corner orb.Point
	}
	fromHome := func(p orb.Point) float64 { return math.Hypot(p[0], p[1]) }
	houses := append(slices.Clone(t.houses), orb.Point{})
	slices.SortFunc(houses, func(a, b orb.Point) int { return cmp.Compare(fromHome(a), fromHome(b)) })
	home := townBlock{t.nearestTown(houses[0]), blockOf(houses[0])}
	lastBlock := map[int]int{home.town: 1}
	blockNumber := map[townBlock]int{}
	lastHouse := map[townBlock]int{home: 2}
	for _, house := range houses {
		if fromHome(house) > numberedReach {
			break
		}
		in := townBlock{t.nearestTown(house), blockOf(house)}
		if blockNumber[in] == 0 {
			lastBlock[in.town]++
			blockNumber[in] = lastBlock[in.town]
		}
		lastHouse[in]++
		numbers := []string{strconv.Itoa(blockNumber[in]), strconv.Itoa(lastHouse[in])}
		rows = append(rows, slices.Concat(t.towns[in.town][:5], numbers, latLon(house)))
	}
	return rows
}

// addFacilities puts hydrants at street corners, a tank at a few, and some care homes and shelters.
func (t *town) addFacilities() {
	count := 0
	for x := west + block; x < east; x += 2 * block {
		for y := south + block; y < north; y += 2 * block {
			kind := "消火栓"
			count++
			if count%7 == 0 {
				kind = "防火水槽"
			}
			if at := bend(x+6, y+6); ashore(at) {
				t.place("", kind, at)
			}
		}
	}
	t.place("さくら苑", "介護施設", bend(-55, 50))
	t.place("手本の里", "介護施設", bend(1035, 405))
	t.place("さくら集会所", "避難所", bend(45, -135))
	t.place("見本東体育館", "避難所", bend(1485, 675))
	t.place("架空西集会所", "避難所", bend(-1305, 225))
}
