package signs

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hinomi/internal/text/furigana"
)

var reader furigana.Reader

func found(v *Vocabulary, message string) (ids []string) {
	reader.Load()
	for _, sign := range v.Find(message, reader.Split) {
		ids = append(ids, sign.Value)
	}
	return ids
}

func labelled(t testing.TB, name string) (rows [][2]string) {
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(content)) {
		if label, message, ok := strings.Cut(strings.TrimSpace(line), "\t"); ok {
			rows = append(rows, [2]string{label, message})
		}
	}
	return rows
}

// The two signs that can start CPR must not be found in a sentence about something else.
func TestEachKnownWordingHasItsSignAndNoGraverOne(t *testing.T) {
	kin := map[string][]string{"unconscious": {"collapse", "fainting"}, "bleeding": {"vomited_blood"}}
	for _, row := range labelled(t, "cases.tsv") {
		label, ids := row[0], found(BuiltIn(), row[1])
		right := slices.ContainsFunc(ids, func(id string) bool { return id == label || slices.Contains(kin[label], id) })
		graver := slices.ContainsFunc(ids, func(id string) bool { return id != label && (id == "not_breathing" || id == "unconscious") })
		if label == "none" && len(ids) > 0 || label != "none" && (!right || graver) {
			t.Errorf("%s is %s, and got %q", row[1], label, ids)
		}
	}
}

// It prints counts only, so that the unseen half stays unseen. docs/developer/figures.md has the result.
func TestRecallAndFalseAlarms(t *testing.T) {
	for _, name := range []string{"tuning.tsv", "unseen.tsv"} {
		flagged, total := map[string]int{}, map[string]int{}
		for _, row := range labelled(t, name) {
			total[row[0]]++
			if len(found(BuiltIn(), row[1])) > 0 {
				flagged[row[0]]++
			}
		}
		var grave, graveFlagged int
		for _, label := range strings.Fields("not_breathing hard_breathing chest_pain unconscious bleeding") {
			grave, graveFlagged = grave+total[label], graveFlagged+flagged[label]
		}
		t.Logf("%s: %d of %d grave ones. Flagged %v of %v", name, graveFlagged, grave, flagged, total)
		if graveFlagged*100 < grave*80 || flagged["minor"]*100 > total["minor"]*3 {
			t.Errorf("%s is under 80%% or over 3%%", name)
		}
	}
}

func TestASignQuotesTheWordsThatShowIt(t *testing.T) {
	for message, want := range map[string]string{
		"父 ｲｷｼﾃﾅｲ":   "父 イキシテナイ",
		"早く。息がない！来て": "息がない",
		"夕飯を食べて、お風呂に入って、それから急に胸が痛いと言い出して、いまは横になっています": "…胸が痛いと言い出して、…",
	} {
		if signs := BuiltIn().Find(message, reader.Split); len(signs) != 1 || signs[0].Words.Japanese != want || !signs[0].Typed || !signs[0].Danger {
			t.Errorf("%s: got %+v", message, signs)
		}
	}
}

func TestASignIsFoundAtTheEndOfALongMessageAndWithoutTheDictionary(t *testing.T) {
	signs := BuiltIn().Find(strings.Repeat("あのですね、", 5000)+"息してない", new(furigana.Reader).Split)
	if len(signs) != 1 || signs[0].Value != "not_breathing" {
		t.Errorf("got %+v", signs)
	}
}

func TestACenterAddsWordsAndSigns(t *testing.T) {
	const own = "[parts]\nPAIN = ['せつねえ', 'やめる']\nsnake = ['マムシ', 'ハブ']\nbite = ['噛む']\n[[signs]]\nid = 'snake'\nja = '毒蛇'\npatterns = ['snake bite']\n"
	for _, c := range [][3]string{
		{"", "", ""},
		{"snake bite", "snake bight", `:5: signs: "bight" is not in [parts]`},
		{"PAIN", "pian", ":2: parts.pian: no pattern uses this part"},
		{"patterns", "pattern", ":8: unknown key"},
		{"ja = '毒蛇'\n", "", "a new sign needs id and ja"},
	} {
		path := filepath.Join(t.TempDir(), "signs.toml")
		if err := os.WriteFile(path, []byte(strings.Replace(own, c[0], c[1], 1)), 0o600); err != nil {
			t.Fatal(err)
		}
		v, err := Load(path)
		if c[2] != "" {
			if err == nil || !strings.Contains(err.Error(), c[2]) || v != BuiltIn() {
				t.Errorf("%s: got %v", c[1], err)
			}
			continue
		}
		for message, want := range map[string]string{"胸がやめて困る": "chest_pain", "まむしに噛まれた": "snake", "ハブには噛まれていない": "", "息してない": "not_breathing"} {
			if got := strings.Join(found(v, message), " "); got != want || err != nil {
				t.Errorf("%s: got %q, %v", message, got, err)
			}
		}
	}
	if ids := found(BuiltIn(), "胸がやめて困る"); len(ids) > 0 {
		t.Errorf("a center's words have got into the built-in ones: %q", ids)
	}
}

func FuzzFind(f *testing.F) {
	for _, seed := range []string{"息は苦しくない", "ない 意識", "can't breathe", "行きｼﾃﾅｲ\xff", "İ胸と"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, message string) {
		reader.Load()
		for _, sign := range BuiltIn().Find(message, reader.Split) {
			if sign.Words.Japanese == "" || strings.Contains(sign.Words.Japanese, "\n") {
				t.Errorf("the quote is %q", sign.Words.Japanese)
			}
		}
	})
}

func BenchmarkFind(b *testing.B) {
	reader.Load()
	rows := labelled(b, "tuning.tsv")
	for i := 0; b.Loop(); i++ {
		BuiltIn().Find(rows[i%len(rows)][1], reader.Split)
	}
}
