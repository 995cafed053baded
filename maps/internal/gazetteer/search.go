package gazetteer

import (
	"context"
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"golang.org/x/text/unicode/norm"

	"hinomi/internal/base/sqlitefile"
	"hinomi/internal/text/textfold"
	"hinomi/maps/internal/formats"
)

var (
	kanjiNumber = regexp.MustCompile(`[一二三四五六七八九十]+(丁目|丁|条|番地|番|号|線)`)
	numberEnd   = regexp.MustCompile(`(\d+)\s*(?:丁目|ちょうめ|番地の?|ばんち|[丁番号のー\p{Pd}−])\s*`)
	numbers     = regexp.MustCompile(`^(.*?\D)((?:\d+-)+)$`)
	variants    = strings.NewReplacer("大字", "", "字", "", "ゖ", "け", "ゕ", "け", "が", "け", "之", "の", "・", "", "づ", "ず", "ぢ", "じ")
	chatter     = regexp.MustCompile(`〒\s*\d{3}-?\d{4}|^\s*\d{3}-\d{4}|(?:の?(?:付近|近く|あたり|辺り|そば))?(?:です|にいます)?[。.\s]*$`)
	building    = regexp.MustCompile(`^(.*?\D\d+(?:(?:丁目|番地?|[のー\p{Pd}−])\d+)+[号番]?)\s*(\D.*)$`)
	units       = regexp.MustCompile(`.+?[都道府県郡市区]|.+`)
)

// normalise spells an address one way: 一丁目2番3号, 1丁目2-3 and １－２－３ all end in 1-2-3-.
func normalise(text string) string {
	text = kanjiNumber.ReplaceAllStringFunc(strings.TrimSpace(textfold.Fold(text)), func(match string) string {
		unit := strings.TrimLeft(match, "一二三四五六七八九十")
		return strconv.Itoa(kanjiValue(strings.TrimSuffix(match, unit))) + unit
	})
	text = numberEnd.ReplaceAllString(text, "$1-")
	if text != "" && text[len(text)-1] >= '0' && text[len(text)-1] <= '9' {
		text += "-"
	}
	return textfold.UsualKanji(variants.Replace(text))
}

func kanjiValue(text string) (value int) {
	digit := 0
	for _, r := range text {
		if r == '十' {
			value, digit = value+10*max(1, digit), 0
		} else {
			digit = strings.IndexRune("一二三四五六七八九", r)/len("一") + 1
		}
	}
	return value + digit
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), "") }

func searchText(f formats.Feature) string {
	kana := f.Kana
	if f.Kind == formats.Terminal && kana != "" && !strings.HasSuffix(textfold.Fold(kana), "えき") {
		kana += "えき"
	}
	return squeeze(normalise(f.Pref+f.City+f.Name+f.Koaza)) + "|" + squeeze(normalise(kana)) + "|" + squeeze(normalise(f.Address))
}

// Match is a point that a search has found.
type Match struct {
	formats.Feature
	Rest string // the block and house numbers of the query that the data does not reach, as 2-3
}

// Search returns up to limit points that hold every word of query, those nearest to near first.
// One of that very name within some 50 km comes before them. The name of a building or a floor
// after the house number is kept, and not searched for.
func (r *Reader) Search(ctx context.Context, query string, near orb.Point, limit int) ([]Match, error) {
	query = strings.TrimSpace(chatter.ReplaceAllString(norm.NFKC.String(query), ""))
	matches, err := r.search(ctx, query, near, limit)
	if parts := building.FindStringSubmatch(query); parts != nil && len(matches) == 0 && err == nil {
		matches, err = r.search(ctx, parts[1], near, limit)
		for i := range matches {
			matches[i].Rest += " " + strings.TrimSpace(parts[2])
		}
	}
	return matches, err
}

// fit is lowest for a town or place whose own name was typed, as against one that only holds it.
func fit(point formats.Feature, wanted string, near orb.Point) int {
	wanted = squeeze(wanted)
	for _, own := range []string{squeeze(normalise(point.Name + point.Koaza)), squeeze(normalise(point.Kana))} {
		named := own != "" && (strings.HasSuffix(wanted, own) || strings.HasSuffix(wanted, strings.TrimRight(own, "0123456789-")))
		if named && math.Abs(point.Point[0]-near[0])+math.Abs(point.Point[1]-near[1]) < 0.5 {
			return 0
		}
	}
	return 1
}

func (r *Reader) search(ctx context.Context, query string, near orb.Point, limit int) (matches []Match, err error) {
	text := normalise(query)
	digits := []string(nil)
	if parts := numbers.FindStringSubmatch(text); parts != nil {
		text = strings.TrimSpace(parts[1])
		digits = strings.Split(strings.TrimSuffix(parts[2], "-"), "-")
	}
	if text == "" {
		return nil, nil
	}
	// First with all the numbers, for a place with that very address; then with the first as the 丁目; then with none.
	seen := map[string]bool{}
	for _, count := range slices.Compact([]int{len(digits), min(len(digits), 1), 0}) {
		wanted := text
		if count > 0 {
			wanted += strings.Join(digits[:count], "-") + "-"
		}
		points, err := r.holding(ctx, wanted, near, limit)
		if err != nil {
			return nil, err
		}
		slices.SortStableFunc(points, func(a, b formats.Feature) int { return fit(a, wanted, near) - fit(b, wanted, near) })
		for _, point := range points {
			match := Match{Feature: point}
			numbered := strings.HasSuffix(normalise(point.Name), "-")
			switch {
			case point.Kind != formats.Town && count < len(digits):
				continue // another building in the same block
			case point.Kind == formats.Town && (count > 0 || !numbered): // or it would invent an address in another 丁目
				match.Rest = strings.Join(digits[count:], "-")
			}
			if key := point.Pref + point.City + point.Name + point.Koaza + point.Address + nearby(point.Point); !seen[key] {
				matches, seen[key] = append(matches, match), true
			}
		}
		if len(matches) > 0 && count <= 1 {
			break
		}
	}
	return matches[:min(len(matches), limit)], nil
}

// nearby is the same for the platforms of one station, as a rule.
func nearby(point orb.Point) string {
	return strconv.FormatFloat(point[0], 'f', 1, 64) + strconv.FormatFloat(point[1], 'f', 1, 64)
}

// holding tries the words as they were typed, and then divided after 府, 市 and so on, for an
// address that leaves out its ward or county.
func (r *Reader) holding(ctx context.Context, text string, near orb.Point, limit int) (points []formats.Feature, err error) {
	typed := strings.Fields(text)
	divided := units.FindAllString(squeeze(text), -1)
	for _, words := range [][]string{typed, divided} {
		patterns := make([]string, len(words))
		for i, word := range words {
			patterns[i], _ = textfold.Glob(word) // an older gazetteer holds most variant kanji as they were written
		}
		all, _ := json.Marshal(patterns) // strings always encode
		points, err = sqlitefile.Collect(scanPoint)(r.db.QueryContext(ctx, `SELECT `+pointColumns+` FROM points
			WHERE search GLOB ?7 AND NOT EXISTS (SELECT 1 FROM json_each(?2) WHERE NOT search GLOB value)
			ORDER BY NOT (instr('|' || search, '|' || ?1 || '|') AND abs(lon - ?3) + abs(lat - ?4) < 0.5),
			(lon - ?3) * (lon - ?3) * ?5 + (lat - ?4) * (lat - ?4) LIMIT ?6`, words[len(words)-1], string(all), near[0], near[1], squash(near), 3*limit, patterns[len(words)-1]))
		if len(points) > 0 || err != nil || len(divided) == 1 && len(typed) == 1 {
			break
		}
	}
	return points, err
}
