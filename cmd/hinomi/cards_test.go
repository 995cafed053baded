package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hinomi/internal/testkit"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

const unsafeCards = `[findings]
awake = { ja = "意識" }
[answers]
yes = { ja = "ある" }
no = { ja = "ない" }
[[rules]]
ja = "意識がある人には送らない"
never = ["push"]
when = ["awake=yes"]
[[cards]]
id = "awake"
when = ["awake=unset"]
finding = "awake"
answers = ["yes", "no"]
ja = "意識は？"
[[cards]]
id = "push"
when = ["awake!=unset"]
ja = "押してください"
`

func TestCardsCheckPrintsTheConversationThatBreaksARuleAndReviewStillPrints(t *testing.T) {
	path := filepath.Join(testkit.Isolate(t), "cards.toml")
	if err := os.WriteFile(path, []byte(unsafeCards), 0o600); err != nil {
		t.Fatal(err)
	}
	const want = "center: [awake] 意識は？\n        caller: [yes] ある\n        center: [push] 押してください\n"
	if output, code := hinomi(t, "cards", "check", path, "--lang", "en"); code == 0 || !strings.Contains(output, want) {
		t.Errorf("exit %d:\n%s", code, output)
	}
	pdf := filepath.Join(filepath.Dir(path), "review.pdf")
	output, code := hinomi(t, "cards", "review", path, "-o", pdf)
	if content, _ := os.ReadFile(pdf); code != 0 || !bytes.HasPrefix(content, []byte("%PDF")) || !strings.Contains(output, fmt.Sprintf("%x", sha256.Sum256([]byte(unsafeCards)))) {
		t.Errorf("exit %d:\n%s", code, output)
	}
}

func TestCardsHearPrintsAnObjectForEachLineInAnyEncoding(t *testing.T) {
	testkit.Isolate(t)
	const want = `{"danger":true,"signs":[{"id":"not_breathing","label":{"ja":"呼吸がない","en":"Not breathing"},"quote":"行きしてない","critical":true}]}
{"danger":false,"signs":[]}
{"danger":false,"signs":[]}
`
	for _, saved := range []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, japanese.ShiftJIS, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
		input, err := saved.NewEncoder().String("行きしてない\r\n\r\n息は苦しくない")
		var out strings.Builder
		if code := (process{}).execute(t.Context(), []string{"cards", "hear", "--json"}, strings.NewReader(input), &out, &out); err != nil || code != 0 || out.String() != want {
			t.Errorf("%v: exit %d:\n%s", saved, code, &out)
		}
	}
}
