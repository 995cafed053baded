package keys

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hinomi/internal/text/words"
)

const root = "../../.."

func TestTheGuidesListEveryKeyAsTheTableHasIt(t *testing.T) {
	for language, page := range map[words.Lang]string{words.English: "keys.md", words.Japanese: "keys.ja.md"} {
		var want []string
		for _, row := range All(language) {
			var names []string
			for _, key := range row.Keys {
				names = append(names, "`"+string(key)+"`")
			}
			want = append(want, "| "+strings.Join(names, " ")+" | "+row.Action+" |")
		}
		text, err := os.ReadFile(filepath.Join(root, "docs/dispatcher", page))
		if got := regexp.MustCompile("(?m)^\\| `.*").FindAllString(string(text), -1); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s (%v) must have these rows:\n%s", page, err, strings.Join(want, "\n"))
		}
	}
}

func TestTheCallScreenBindsNoKeyThatIsNotInTheTable(t *testing.T) {
	literal := regexp.MustCompile(`(Key:|Key =|Bind\() *"[^"]+"`)
	for _, folder := range []string{"screen", "callview"} {
		paths, _ := filepath.Glob(filepath.Join(root, "ui/internal", folder, "*.go"))
		if len(paths) == 0 {
			t.Fatal("no source in", folder)
		}
		for _, path := range paths {
			if source, _ := os.ReadFile(path); !strings.HasSuffix(path, "_test.go") && literal.Match(source) {
				t.Errorf("%s has %s", path, literal.Find(source))
			}
		}
	}
}
