package japan

import (
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// choice is an entry of the list from which a center picks its area.
type choice struct{ name, code, folded string }

var sameSound = strings.NewReplacer("ヶ", "ケ", "ガ", "ケ", "が", "ケ", "ヵ", "ケ", " ", "")

func foldName(name string) string { return sameSound.Replace(norm.NFKC.String(name)) }

// Abolished reports whether it is one of Hamamatsu's wards until 2023, which the list keeps because older map files have them.
func (m Municipality) Abolished() bool { return m.Code >= "22131" && m.Code <= "22137" }

// choices has each prefecture, then its designated cities and municipalities in the order of their codes.
var choices = sync.OnceValue(func() (all []choice) {
	seen := map[string]bool{}
	add := func(name, code string) {
		if !seen[name] {
			seen[name] = true
			all = append(all, choice{name, code, foldName(name)})
		}
	}
	for _, m := range Municipalities() {
		if m.Abolished() {
			continue
		}
		add(m.Prefecture, "")
		if parts := Parts(m.Name); len(parts) > 1 && strings.HasSuffix(parts[0], "市") {
			add(m.Prefecture+parts[0], "")
		}
		add(m.Prefecture+m.Name, m.Code)
	}
	return all
})

// Find returns the prefectures, designated cities and municipalities that have all the typed words in their names, or
// the typed code. Each has its prefecture before it, as ParseArea takes it.
func Find(typed string) (names []string) {
	words := strings.Fields(typed)
	for i, word := range words {
		words[i] = foldName(word)
	}
	code := Code(strings.Join(words, ""))
	for _, c := range choices() {
		lacks := func(word string) bool { return !strings.Contains(c.folded, word) }
		if code != "" && c.code == code || !slices.ContainsFunc(words, lacks) {
			names = append(names, c.name)
		}
	}
	return names
}
