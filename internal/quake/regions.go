package quake

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"sync"

	"hinomi/internal/text/japan"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
)

var (
	//go:embed regions.txt
	regionsFile string
	//go:embed coasts.txt
	coastsFile string
)

// region is one of the Agency's earthquake regions or coasts.
type region struct {
	code, name     string
	prefectures    []string
	coasts         []string // the codes of those that border an earthquake region
	municipalities []string // the codes of those in an earthquake region
}

func rowsOf(file string) (rows [][]string) {
	for line := range strings.Lines(file) {
		if fields := strings.Fields(line); fields[0] != "#" {
			rows = append(rows, fields)
		}
	}
	return rows
}

var landRegions = sync.OnceValue(func() (all []region) {
	prefectures := map[string]string{}
	for _, m := range japan.Municipalities() {
		prefectures[m.Code] = m.Prefecture
	}
	for _, row := range rowsOf(regionsFile) {
		r := region{code: row[0], name: row[1], municipalities: strings.Split(row[3], ",")}
		r.prefectures = []string{prefectures[r.municipalities[0]]}
		if row[2] != "-" {
			r.coasts = strings.Split(row[2], ",")
		}
		all = append(all, r)
	}
	return all
})

var coastRegions = sync.OnceValue(func() (all []region) {
	for _, row := range rowsOf(coastsFile) {
		coast := region{code: row[0], name: row[1]}
		for _, land := range landRegions() {
			if slices.Contains(land.coasts, coast.code) {
				coast.prefectures = append(coast.prefectures, land.prefectures...)
			}
		}
		all = append(all, coast)
	}
	return all
})

func (r region) isNamedBy(typed string) bool {
	return typed == r.code || typed == r.name || slices.Contains(r.prefectures, typed)
}

// Regions are a center's own, each by its code, its name or its prefecture's name. The two lists
// have different codes for different places.
type Regions struct{ Land, Coasts []string }

// OrDerived fills an empty list from a center's municipalities: with the regions that they lie in, or the coasts that border those.
func (r Regions) OrDerived(municipalities []string) Regions {
	if len(r.Land) > 0 && len(r.Coasts) > 0 {
		return r
	}
	covered, _ := japan.Within(municipalities)
	var derived Regions
	for _, land := range landRegions() {
		if slices.ContainsFunc(covered, func(m japan.Municipality) bool { return slices.Contains(land.municipalities, m.Code) }) {
			derived.Land = append(derived.Land, land.name)
			derived.Coasts = append(derived.Coasts, coastNames(land.coasts)...)
		}
	}
	if len(r.Land) == 0 {
		r.Land = derived.Land
	}
	if len(r.Coasts) == 0 {
		r.Coasts = slices.Compact(slices.Sorted(slices.Values(derived.Coasts)))
	}
	return r
}

func coastNames(codes []string) (names []string) {
	for _, coast := range coastRegions() {
		if slices.Contains(codes, coast.code) {
			names = append(names, coast.name)
		}
	}
	return names
}

// Covers reports whether an area of a telegram is ours. One that is newer than our tables counts by its own code and name.
func (r Regions) Covers(kind Kind, area Area) bool {
	ours, table := r.Land, landRegions()
	if kind == Tsunami {
		ours, table = r.Coasts, coastRegions()
	}
	known := slices.IndexFunc(table, func(r region) bool { return r.code == area.Code })
	return kind == Nankai || slices.ContainsFunc(ours, func(typed string) bool {
		typed = tidy(typed)
		inPrefecture := isPrefecture(typed) && strings.HasPrefix(area.Name, typed)
		return typed != "" && (typed == area.Code || typed == area.Name || inPrefecture || known >= 0 && table[known].isNamedBy(typed))
	})
}

func isPrefecture(name string) bool {
	return strings.HasSuffix(name, "県") || slices.Contains([]string{"北海道", "東京都", "大阪府", "京都府"}, name)
}

// Unknown is an entry of a center's lists that names nothing in the Agency's tables.
type Unknown struct {
	Entry   string
	Coast   bool
	Nearest []string // what may have been meant, each as its code and name
}

// Unknown returns the entries that would never match.
func (r Regions) Unknown() []Unknown {
	return slices.Concat(unknownIn(landRegions, r.Land, false), unknownIn(coastRegions, r.Coasts, true))
}

// unknownIn asks for the table only if there are entries, as reading it would slow every start.
func unknownIn(table func() []region, entries []string, coast bool) (all []Unknown) {
	for _, entry := range entries {
		if typed := tidy(entry); !slices.ContainsFunc(table(), func(r region) bool { return r.isNamedBy(typed) }) {
			all = append(all, Unknown{entry, coast, nearest(table(), typed, coast)})
		}
	}
	return all
}

// nearest returns the regions of a municipality that has been named in their place, or else those that are spelt most alike.
func nearest(table []region, typed string, coast bool) (names []string) {
	const most = 3
	derived := Regions{}.OrDerived([]string{typed})
	meant := derived.Land
	if coast {
		meant = derived.Coasts
	}
	distance := func(r region) int {
		if slices.Contains(meant, r.name) {
			return -1
		}
		if typed != "" && strings.Contains(r.name, typed) {
			return 0
		}
		byPrefecture := 1 + textfold.Distance(typed, r.prefectures[0])
		return min(textfold.Distance(typed, r.code), textfold.Distance(typed, r.name), byPrefecture)
	}
	sorted := slices.SortedStableFunc(slices.Values(table), func(a, b region) int { return distance(a) - distance(b) })
	for _, r := range sorted[:most] {
		if distance(r) <= distance(sorted[0])+1 {
			names = append(names, r.code+" "+r.name)
		}
	}
	return names
}

// Explain says what is wrong, and what may have been meant.
func (u Unknown) Explain(l words.Lang) string {
	format := l.T(
		"quake.regions の「%.40s」は、気象庁の細分区域にありません。近いもの：%s",
		"quake.regions: %.40q is not one of the Agency's earthquake regions. The nearest are %s",
	)
	if u.Coast {
		format = l.T("quake.coasts の「%.40s」は、気象庁の津波予報区にありません。近いもの：%s", "quake.coasts: %.40q is not one of the Agency's coasts. The nearest are %s")
	}
	return fmt.Sprintf(format, u.Entry, strings.Join(u.Nearest, l.T("、", ", ")))
}
