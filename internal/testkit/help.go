package testkit

import (
	"regexp"
	"strings"
	"testing"
)

var (
	japanese   = regexp.MustCompile(`[\p{Han}\p{Hiragana}\p{Katakana}]`)
	aliases    = regexp.MustCompile(`別名:\n.*`)
	subcommand = regexp.MustCompile(`(?m)^  ([a-z]+) {1,}[^ a-z\[-]`)
)

// ExpectJapaneseHelp reads the help of a program and of every command under it, and fails for each line that is left in English.
func ExpectJapaneseHelp(t *testing.T, program string, run func(args ...string) string, path ...string) (commands int) {
	t.Helper()
	help := run(append(path, "--help")...)
	for line := range strings.Lines(aliases.ReplaceAllString(help, "")) {
		if text := strings.TrimSpace(line); text != "" && !strings.HasPrefix(text, program) && !japanese.MatchString(text) {
			t.Errorf("%s %v: %s", program, path, text)
		}
	}
	for _, found := range subcommand.FindAllStringSubmatch(help, -1) {
		if found[1] != program {
			commands += ExpectJapaneseHelp(t, program, run, append(path[:len(path):len(path)], found[1])...)
		}
	}
	return commands + 1
}

// ExpectJapaneseComments fails a test unless a printed TOML file differs from its English in each comment, and in nothing else.
func ExpectJapaneseComments(t *testing.T, printed, english string) {
	t.Helper()
	lines, originals := strings.Split(printed, "\n"), strings.Split(english, "\n")
	if len(lines) != len(originals) {
		t.Fatalf("%d lines stand for %d", len(lines), len(originals))
	}
	for i, original := range originals {
		setting := tomlSetting.FindString(original)
		comment, kept := strings.CutPrefix(lines[i], setting)
		if !kept || original != setting && (lines[i] == original || !japanese.MatchString(comment)) {
			t.Errorf("%q is printed as %q", original, lines[i])
		}
	}
}

var tomlSetting = regexp.MustCompile(`^(# )?(\[|\w+ = )[^#]*`)
