// Package japan knows the country's municipalities, and how a center's settings name them.
package japan

import (
	_ "embed"
	"regexp"
	"slices"
	"strings"
	"sync"

	"hinomi/internal/text/textfold"
)

//go:embed municipalities.txt
var municipalitiesFile string

// Municipality is a city, town or village, or a ward of a designated city. Any part may be empty.
type Municipality struct {
	Code       string // five digits
	Prefecture string
	Name       string // with its county or its designated city
}

// Municipalities returns them all, in the order of their codes. The slice must not be changed.
var Municipalities = sync.OnceValue(func() (all []Municipality) {
	for line := range strings.Lines(municipalitiesFile) {
		if fields := strings.Fields(line); fields[0] != "#" {
			all = append(all, Municipality{fields[0], fields[1], fields[2]})
		}
	}
	return all
})

// Code reads a municipality's code: with or without its check digit, with the leading zero that a
// spreadsheet drops, or as the start of a census key. It returns "" for anything else.
func Code(text string) string {
	digits := strings.TrimSuffix(strings.TrimSpace(textfold.Fold(text)), ".0")
	if len(digits) < 4 || strings.Trim(digits, "0123456789") != "" {
		return ""
	}
	if len(digits) == 4 {
		return "0" + digits
	}
	return digits[:5]
}

// Area is a prefecture, a county, a designated city or a municipality, as someone has named it.
type Area struct{ name, code string }

// ParseArea takes a name, with or without its prefecture, or a code.
func ParseArea(typed string) Area {
	area := Area{name: plainName(typed), code: Code(typed)}
	if len(area.name) == 2 && strings.Trim(area.name, "0123456789") == "" {
		area.code = area.name + "000"
	}
	return area
}

var nameVariants = strings.NewReplacer("ゖ", "け", " ", "")

func plainName(name string) string {
	return nameVariants.Replace(textfold.UsualKanji(textfold.Fold(name)))
}

// The codes of the designated cities and of Tokyo's special wards. Each one's wards follow it.
var citiesWithWards = strings.Fields(`01100 04100 11100 12100 13100 14100 14130 14150 15100 22100 22130
	23100 26100 27100 27140 28100 33100 34100 40100 40130 43100`)

func parentCity(code string) (parent string) {
	for _, city := range citiesWithWards {
		if len(code) == 5 && city[:3] == code[:3] && city <= code {
			parent = city
		}
	}
	return parent
}

var (
	inCounty = regexp.MustCompile(`^(.+?郡)(.+[町村])$`)
	inCity   = regexp.MustCompile(`^(.+市)(.+区)$`)
)

// Closeness is 0 if the area does not cover the municipality, and higher the narrower it is.
func (a Area) Closeness(m Municipality) int {
	if a.code != "" {
		prefectureCode := ""
		if m.Code != "" {
			prefectureCode = m.Code[:2] + "000"
		}
		return slices.Index([]string{prefectureCode, parentCity(m.Code), m.Code}, a.code) + 1
	}
	prefecture := plainName(m.Prefecture)
	city := plainName(m.Name)
	is := func(name string) bool { return a.name == name || a.name == prefecture+name }
	county := inCounty.FindStringSubmatch(city)
	designated := inCity.FindStringSubmatch(city)
	switch {
	case a.name == "":
	case is(city), county != nil && is(county[2]):
		return 3
	case county != nil && is(county[1]), designated != nil && is(designated[1]):
		return 2
	case a.name == prefecture:
		return 1
	}
	return 0
}

// Within returns the municipalities that a center's list covers, and the entries that cover none.
// A name that stands in several prefectures is taken to be in one that another entry names.
func Within(list []string) (covered []Municipality, unknown []string) {
	var matches [][]Municipality
	certain := map[string]bool{} // prefectures
	for _, typed := range list {
		area := ParseArea(typed)
		found := slices.DeleteFunc(slices.Clone(Municipalities()), func(m Municipality) bool { return area.Closeness(m) == 0 })
		if len(found) == 0 {
			unknown = append(unknown, typed)
		} else if found[0].Prefecture == found[len(found)-1].Prefecture {
			certain[found[0].Prefecture] = true
		}
		matches = append(matches, found)
	}
	elsewhere := func(m Municipality) bool { return !certain[m.Prefecture] }
	for _, found := range matches {
		if near := slices.DeleteFunc(slices.Clone(found), elsewhere); len(near) > 0 {
			found = near
		}
		covered = append(covered, found...)
	}
	return covered, unknown
}

// ByCode returns the municipality with this code, or the zero Municipality.
func ByCode(code string) Municipality {
	all := Municipalities()
	index, found := slices.BinarySearchFunc(all, code, func(m Municipality, code string) int { return strings.Compare(m.Code, code) })
	if !found {
		return Municipality{}
	}
	return all[index]
}

// Parts divides a municipality's name after its county or its designated city.
func Parts(name string) []string {
	for _, pattern := range []*regexp.Regexp{inCounty, inCity} {
		if parts := pattern.FindStringSubmatch(name); parts != nil {
			return parts[1:]
		}
	}
	return []string{name}
}

var knownNames = sync.OnceValue(func() map[string]bool {
	names := map[string]bool{}
	for _, m := range Municipalities() {
		for _, name := range append(Parts(m.Name), m.Name) {
			names[plainName(name)] = true
			names[plainName(m.Prefecture+name)] = true
		}
	}
	return names
})

// IsMunicipality reports whether a municipality, a ward, a designated city or a county has this name.
func IsMunicipality(name string) bool { return knownNames()[plainName(name)] }
