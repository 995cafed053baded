package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hinomi/internal/testkit"
)

func TestATrainerCopiesAScenarioChecksItAndFindsItListed(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("XDG_DATA_HOME", dir)
	run := func(wantCode int, want string, args ...string) string {
		t.Helper()
		var out strings.Builder
		if code := execute(t.Context(), append(args, "--scenarios", dir, "--lang", "en"), &out, &out); code != wantCode || !strings.Contains(out.String(), want) {
			t.Errorf("%v: exit %d, %.300q", args, code, &out)
		}
		return out.String()
	}
	builtIn := strings.Count(run(0, "chest_pain", "scenarios"), "\n")
	source, file := run(0, "[[calls]]", "example", "chest_pain"), filepath.Join(dir, "ours.toml")
	write := func(text string) {
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write(source)
	run(0, "is sound", "check", file)
	if all := strings.Count(run(0, "ours ", "scenarios"), "\n"); builtIn < 12 || all != builtIn+1 {
		t.Errorf("%d built in, %d in all", builtIn, all)
	}
	for _, c := range [][3]string{
		{`place = "inside"`, `place = "park"`, `ours.toml:12: calls.place: "park" is not one of inside,`},
		{`place = "inside"`, `place = "just_over_border"`, "rings the neighbour"},
		{`"cold_sweat"`, `"sweaty"`, `no card has the answer "sweaty"`},
		{"expect = { vital", "expect = { vitals", "unknown key"},
		{`move = "inside"`, `photo = "../x.jpg"`, "own folder"},
		{`move = "inside"`, `photo = "ours.toml"`, "must be a JPEG"},
		{`"cold_sweat"`, `"cold_sweat", "unresponsive"`, `the taps "unresponsive" and "alert" contradict each other about consciousness`},
		{`"ambulance_self", "self"`, `"ambulance_self", "lifeless"`, `"ambulance_self" and "lifeless" contradict each other about patient`},
		{`"heart"`, `"heart", "no_illness"`, "about history"},
		{`"hard"`, `"not_breathing"`, `calls.taps: the taps "not_breathing" and "alert" contradict`},
		{`move = "inside"`, `taps = ["gasping", "usual_breath"]`, "about breathing"},
		{"at_reply = 1, ", "", "needs after or at_reply"},
	} {
		write(strings.Replace(source, c[0], c[1], 1))
		run(1, c[2], "check", file)
	}
	run(1, "chest_pain", "scenarios")
	write(strings.Replace(source, `"heart"`, `"heart", "no_illness"`, 1))
	run(0, "ours ", "scenarios") // it still plays
	shipped, _ := filepath.Glob("../../assets/scenarios/*.toml")
	run(0, "is sound", append([]string{"check"}, shipped...)...)
	run(1, "no relay.name", "relay")
	run(1, "--at: must be", "accept", "--at", "東京")
	run(1, `no built-in scenario "x"`, "example", "x")
	run(1, "--allow", "--allow", "lan")
	run(1, `no scenario "x"`, "--play", "x", "--listen", "127.0.0.1:0", "--web", "127.0.0.1:0")
}

func TestHelpAndErrorsAreInJapanese(t *testing.T) {
	run := func(args ...string) string {
		var out strings.Builder
		execute(t.Context(), args, &out, &out)
		return out.String()
	}
	if commands := testkit.ExpectJapaneseHelp(t, "hinomi-drill", run); commands < 4 {
		t.Errorf("only %d commands were found", commands)
	}
	testkit.ExpectJapaneseComments(t, run("example"), run("example", "--lang", "en"))
	if output := run("example", "x"); !strings.Contains(output, `組み込みのシナリオに "x" はありません`) {
		t.Error(output)
	}
}
