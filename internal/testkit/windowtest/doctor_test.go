//go:build linux

package windowtest

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"hinomi/internal/testkit"
	"hinomi/storage"
)

func TestTheDoctorNamesWhatIsAmissAndHowToMendIt(t *testing.T) {
	n := startNetwork(t, nil)
	examine := func(want string, more ...string) {
		t.Helper()
		output, _ := hinomi(t, append(append([]string{"doctor", "--lang", "en"}, n.args[1:]...), more...)...)
		if !regexp.MustCompile(`(?s)`+want).MatchString(output) || strings.Contains(output, n.DeskToken("mihon")) {
			t.Errorf("%v: want %s in\n%s", more, want, output)
		}
	}
	examine(`OK. +Settings.*OK. +Certificate: The server's: until.*OK. +Link.*Sound.*OK. +Fonts.*!. +Maps.*maps import.*Disk: .*GB free`)
	examine(`NG. +Link: .*403.*-> The credential was refused`, "--callee", n.URL("mihon")+"0")
	examine(`NG. +Certificate.*-> .*Check the CA file`, "--ca-file", startNetwork(t, nil).args[6])
	examine(`NG. +Settings.*config example.*--. +Link`, "--max-calls", "0")
	examine(`NG. +Disk.*data_dir`, "--offline", "--data", n.args[6])
	journal, err := storage.Open(t.Context(), n.data)
	must(t, err)
	examine(`Link: Not tried, as the terminal is running`)
	must(t, journal.Close())
	must(t, os.WriteFile(filepath.Join(n.data, "journal.db"), []byte("not a database, though long enough"), 0o600))
	examine(`NG. +Disk.*records restore`, "--offline")
}

func TestTheKeyCardIsOnePageInEitherLanguage(t *testing.T) {
	path := filepath.Join(testkit.Isolate(t), "card.pdf")
	for _, language := range []string{"ja", "en"} {
		output, _ := hinomi(t, "keycard", path, "--lang", language)
		if card, _ := os.ReadFile(path); bytes.Count(card, []byte("/Type /Page\n")) != 1 {
			t.Errorf("%s: %s%.2000q", language, output, card)
		}
	}
}
