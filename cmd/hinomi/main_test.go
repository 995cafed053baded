package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hinomi/internal/base"
	"hinomi/internal/drill/town"
	"hinomi/internal/testkit"
)

func hinomi(t *testing.T, args ...string) (output string, code int) {
	var out strings.Builder
	code = process{}.execute(t.Context(), args, strings.NewReader("2468\n"), &out, &out)
	return out.String(), code
}

func TestVersionIsThatOfThePackage(t *testing.T) {
	metadata, _ := os.ReadFile("../../FyneApp.toml")
	output, _ := hinomi(t, "--version")
	if !strings.Contains(output, base.Version) || !strings.Contains(string(metadata), `Version = "`+base.Version+`"`) {
		t.Errorf("--version prints %q, FyneApp.toml has\n%s", output, metadata)
	}
}

func TestMistakesAreNamedAndTheCredentialIsNot(t *testing.T) {
	testkit.Isolate(t)
	const url = "wss://localhost/?token=s3cret"
	for line, want := range map[string]string{
		"run":                  "give --callee",
		"run --callee " + url:  "give --center",
		"run " + url:           "unknown command",
		"run --calee=" + url:   "see hinomi run --help",
		"run --max-calls 0":    "--max-calls: must be 1 or more",
		"run --center 大阪":      "--center: must be",
		"--lang fr run":        `--lang: "ja"`,
		"records show x":       "no calls have been recorded",
		"records shwo":         "unknown command",
		"demo --screenshot x":  "needs --auto",
		"--config absent demo": "absent: no such file",
		"run --center a --callee ws://localhost/?token=s3cret": "must start with wss://, not ws://",
	} {
		if output, code := hinomi(t, strings.Fields("--lang en "+line)...); code == 0 || !strings.Contains(output, want) || strings.Contains(output, "s3cret") {
			t.Errorf("%s: exit %d, %q", line, code, output)
		}
	}
}

func TestFlagsWinOverTheFileWhereverTheyStand(t *testing.T) {
	path := filepath.Join(testkit.Isolate(t), "my.toml")
	example, _ := hinomi(t, "config", "example")
	if err := os.WriteFile(path, []byte(example), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("HINOMI_CREDENTIAL", "s3cret")
	output, code := hinomi(t, "--config", path, "config", "check", "--max-calls", "7")
	if code != 0 || !strings.Contains(output, "見本市消防局") || !strings.Contains(output, "limit: 7") || strings.Contains(output, "s3cret") {
		t.Errorf("exit %d, %q", code, output)
	}
}

func TestCardsMapsAndOperatorsByCommand(t *testing.T) {
	file, townDir, settings := filepath.Join(testkit.Isolate(t), "cards.toml"), t.TempDir(), filepath.Join(t.TempDir(), "a.toml")
	err := os.WriteFile(settings, []byte("[center]\nid='mihon'\nmunicipalities=['見本市']\n[[neighbours]]\nid='kakuu'\nmunicipalities=['架空市']"), 0o600)
	if err := errors.Join(err, town.Install(t.Context(), townDir, t.TempDir())); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		line string
		code int
		want string
	}{
		{"cards export " + file, 0, ""},
		{"cards export " + file, 1, "同じ名前のファイルがあります"},
		{"cards check " + file, 0, "No doctor has approved"},
		{"cards list", 0, "- 苦しい  ▲ 緊急の兆候"},
		{"cards readings " + file, 1, "cards.toml:"},
		{"maps import " + townDir, 0, "Skipped: 0."},
		{"maps import " + file, 1, "何も登録していません"},
		{"maps list --config " + settings, 0, "Municipalities of kakuu: 1"},
		{"maps locate --json 33.2041 136.6023", 0, `"address": "架空県見本市さくら町一丁目2-3付近"`},
		{"maps locate --json 33.2041,136.59 --config " + settings, 0, `"center": "kakuu"`},
		{"maps locate 136.6 33.2", 1, "緯度と経度が逆です"},
		{"maps remove towns.csv houses.csv", 0, "removed: 2"},
		{"maps locate 33.2041 136.6023", 0, "見本市（町名不明）"},
		{"operators add 見本 --role Supervisor", 0, ""},
		{"operators add 試験 --role chief --lang en", 1, "the role must be"},
		{"operators role 見本 trainer", 0, ""},
		{"operators pin 見本", 0, ""},
		{"operators list", 0, "trainer     見本"},
		{"operators remove 試験 --lang en", 1, "no operator of that name"},
	} {
		if output, code := hinomi(t, strings.Fields(c.line)...); code != c.code || !strings.Contains(output, c.want) {
			t.Errorf("%s: exit %d, %.200q", c.line, code, output)
		}
	}
}

func TestHelpAndErrorsFollowTheLanguageOfTheFlagOrOfAFaultyFile(t *testing.T) {
	testkit.Isolate(t)
	run := func(args ...string) string {
		output, _ := hinomi(t, args...)
		return output
	}
	if commands := testkit.ExpectJapaneseHelp(t, "hinomi", run); commands < 40 {
		t.Errorf("only %d commands were found", commands)
	}
	testkit.ExpectJapaneseComments(t, run("config", "example"), run("config", "example", "--lang", "en"))
	english := testkit.WriteFile(t, "a.toml", []byte("[screen]\nlanguage = 'en'\n[calls]\nmax = 0\n"))
	for _, c := range []struct{ line, want string }{
		{"--help --lang en", "Available Commands:"},
		{"--config " + english + " --help", "Available Commands:"},
		{"--config " + english + " config check", "a.toml:4: calls.max: must be 1 or more"},
		{"--config " + english + " config check --lang ja", "a.toml:4: calls.max: 1 以上にしてください"},
		{"run --calee", "不明なオプション --calee。使い方は hinomi run --help"},
		{"records annotate", "引数"},
	} {
		if output := run(strings.Fields(c.line)...); !strings.Contains(output, c.want) {
			t.Errorf("%s: %.300s", c.line, output)
		}
	}
}
