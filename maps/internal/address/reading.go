package address

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"hinomi/internal/text/japan"
)

const (
	maxKey  = 30  // characters of a town's name
	maxText = 200 // characters in which an address is looked for
)

// Keys returns every part of the text that could be the Key of a town.
func (t Text) Keys() (keys []string) {
	runes := t.runes[:min(len(t.runes), maxText)]
	for start, first := range runes {
		if first == '-' || start > 0 && isDigit(runes[start-1]) {
			continue
		}
		for end := start + 1; end <= min(len(runes), start+maxKey); end++ {
			if !isDigit(runes[end-1]) {
				keys = append(keys, string(runes[start:end]))
			}
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Reading is a text, read as an address in one town.
type Reading struct {
	Start, End int      // of the town with its municipality, in the spelt text; the longer reading is the better
	Numbers    []string // that follow the town
	// Sure says that the words can hardly be anything but an address: they name the municipality or a 丁目, or have two numbers.
	Sure bool

	text Text
	ends []int // in the typed text: of the town, and then of each number
}

// Read finds a town's key in the text. It fails if the words before the key put it in another
// municipality or make it part of a longer name, or if the town has no 丁目 and the text has one.
func (t Text) Read(key, prefecture, city string) (Reading, bool) {
	wanted := []rune(key)
	for at := len(t.runes) - len(wanted); at >= 0; at-- {
		if !slices.Equal(t.runes[at:at+len(wanted)], wanted) || t.insideNumbers(at) {
			continue
		}
		r := Reading{End: at + len(wanted), text: t}
		var fits bool
		r.Start, fits = t.municipalityBefore(at, prefecture, city)
		if fits && r.readNumbers() {
			named := r.Start < at && city != ""
			r.Sure = r.Sure || named && (len(r.Numbers) > 0 || !t.runsOn(r.End)) || t.marks[r.End-1].chome
			return r, true
		}
	}
	return Reading{}, false
}

// insideNumbers keeps the 3- of 7-3-1 from being read as the town 三番.
func (t Text) insideNumbers(at int) bool {
	if at == 0 || !isDigit(t.runes[at]) {
		return at > 0 && isDigit(t.runes[at-1])
	}
	gap := string(t.typed[min(t.marks[at-1].end, t.marks[at].start):t.marks[at].start])
	return isDigit(t.runes[at-1]) || t.marks[at-1].unit || strings.ContainsFunc(gap, isDash)
}

var (
	otherMunicipality = regexp.MustCompile(`[都道府県郡市区町村]$`)
	streetDirections  = regexp.MustCompile(`(上|下|東入|西入)る?$`) // Kyoto's, between the ward and the town
)

func (t Text) municipalityBefore(at int, prefecture, city string) (start int, fits bool) {
	before := string(t.runes[:at])
	parts := japan.Parts(city)
	if ward := strings.LastIndex(before, Key(parts[len(parts)-1])); ward >= 0 && city != "" && streetDirections.MatchString(before) {
		before = before[:ward] + Key(parts[len(parts)-1])
	}
	for _, part := range slices.Backward(append([]string{prefecture}, parts...)) {
		before = strings.TrimSuffix(before, Key(part))
	}
	start = len([]rune(before))
	switch {
	case start == 0:
		return 0, true
	case otherMunicipality.MatchString(before):
		return start, city == "" || prefecture == "" && start < at
	case start < at, t.marks[start].start > t.marks[start-1].end:
		return start, true
	}
	return start, !isNamePart(t.typed[t.marks[start-1].start])
}

func isNamePart(r rune) bool { return unicode.In(r, unicode.Han, unicode.Katakana) }

// runsOn reports whether a name goes on at this place, with no space before it.
func (t Text) runsOn(at int) bool {
	return at < len(t.runes) && t.marks[at].start == t.marks[at-1].end && isNamePart(t.typed[t.marks[at].start])
}

// readNumbers stops before one that counts something else, as in 3階, and before one that follows a bare space.
func (r *Reading) readNumbers() (fits bool) {
	const counters = "階f室人名歳才時分度回日月年%."
	t := r.text
	r.ends = []int{t.marks[r.End-1].end}
	for at := r.End; at < len(t.runes) && isDigit(t.runes[at]); {
		dash := at + slices.Index(t.runes[at:], '-')
		number := t.marks[dash]
		counted := number.end < len(t.typed) && strings.ContainsRune(counters, unicode.ToLower(t.typed[number.end]))
		gap := strings.TrimSpace(string(t.typed[r.ends[len(r.ends)-1]:t.marks[at].start]))
		if counted || len(r.Numbers) > 0 && gap == "" && !t.marks[at-1].unit {
			break
		}
		if number.chome {
			return false
		}
		r.Numbers = append(r.Numbers, string(t.runes[at:dash]))
		r.ends = append(r.ends, number.end)
		r.Sure = r.Sure || number.unit || t.runes[at-1] == '-'
		at = dash + 1
	}
	return true
}

var chatter = regexp.MustCompile(`(?s)(?:の?(?:付近|近く|あたり|辺り|そば)|です|だよ|に(?:い|来|き)|で[^すし]|[。!?\n]).*$|で$`)

// Rest returns what was typed after the numbers, such as a building's name, without the end of the sentence.
func (r Reading) Rest() string {
	rest := chatter.ReplaceAllString(string(r.text.typed[r.ends[len(r.ends)-1]:]), "")
	return strings.Trim(rest, " 、,.-")
}
