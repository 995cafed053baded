package config

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"
)

func write(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheExampleIsValidWithEveryLineSwitchedOn(t *testing.T) {
	var all strings.Builder
	for line := range strings.Lines(Example) {
		if strings.Contains(line, " = ") || strings.Contains(line, "[[") {
			line = strings.TrimPrefix(line, "# ")
		}
		all.WriteString(line)
	}
	saved, _ := japanese.ShiftJIS.NewEncoder().String(strings.ReplaceAll(all.String(), "\n", "\r\n"))
	path := write(t, "hinomi.toml", saved)
	config, err := Load(path)
	if err != nil || len(config.Warnings) > 0 {
		t.Fatal(err, config.Warnings)
	}
	if config.CenterName("mihon") != "見本市消防局" || config.Callee.CAFile != filepath.Join(filepath.Dir(path), "callee-ca.pem") {
		t.Errorf("got %+v", config)
	}
}

func TestErrorsNameTheLineAndNotTheCredential(t *testing.T) {
	for text, want := range map[string]string{
		"[callee]\nurl = \"wss://h/?t=s3cret\n":                   ":2: ",
		"[callee]\n\nurl = \"ws://h/?t=s3cret\"":                  ":3: callee.url: the Callee URL must start with wss://",
		"callee.proxy = \"u:s3cret@h\"":                           ":1: callee.proxy: the proxy must",
		"[calls]\nmax = \"5 calls\"":                              ":2: this key takes a whole number",
		"[cards]\ngreeting = maybe":                               ":2: this key takes true or false",
		"[center]\nmunicipalities = \"堺市, 高石市\"":                  ":2: this key takes a list",
		"[calls]\nmax = 0":                                        ":2: calls.max: must be 1 or more",
		"[calls]\nmax = 1\nmax = 2":                               ":3: ",
		"[calls]\n[calls]":                                        ":2: ",
		"\n[calls]\nrefuse_languages = [\"JA\"]":                  ":3: calls.refuse_languages: TS-1022 forbids",
		"screen = { theme = \"blue\" }":                           ":1: screen.theme",
		"[[neighbours]]\nid = \"a\"\n[[neighbours]]\nid = \"A\"":  ":4: neighbours.id: \"a\" is listed twice",
		"[[neighbours]]\nid = \"a\"\n[[neighbours]]\nname = \"\"": ":3: neighbours.id: must be",
		strings.Repeat("#", maxFile+1):                            "limit",
	} {
		_, err := Load(write(t, "hinomi.toml", text))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
}

func TestUnknownKeysAreReportedAndTheRestServes(t *testing.T) {
	path := write(t, "hinomi.toml", "[center]\ntitle = \"x\"\nid = \"ＫＩＴＡ \"\n[sonud]\n")
	config, err := Load(path)
	want := []string{path + ":2: unknown key center.title", path + ":4: unknown key sonud"}
	if err != nil || config.Center.ID != "kita" || !slices.Equal(config.Warnings, want) {
		t.Errorf("got %+v, %v", config, err)
	}
}

func TestOnlyTheDefaultFileMayBeMissing(t *testing.T) {
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	if config, err := Load(""); err != nil || config.Screen.Language != "ja" {
		t.Errorf("got %+v, %v", config, err)
	}
	if _, err := Load(filepath.Join(t.TempDir(), "absent.toml")); err == nil {
		t.Error("a missing file passes")
	}
}

func TestCredential(t *testing.T) {
	const template = "wss://h/?token={credential}"
	for _, c := range []struct{ url, file, variable, want string }{
		{template, "\ufeffa&b\r\n\r\n", "", "wss://h/?token=a%26b"},
		{template, "file", "env", "wss://h/?token=env"},
		{"wss://h/?token=plain", "", "", "wss://h/?token=plain"},
		{template, "", "", "neither HINOMI_CREDENTIAL"},
		{template, "token: abc", "", "nothing else"},
		{"wss://h/", "", "env", "has no {credential}"},
	} {
		t.Setenv(credentialVariable, c.variable)
		callee := Callee{URL: c.url}
		if c.file != "" {
			callee.CredentialFile = write(t, "credential", c.file)
		}
		link, err := callee.link(false)
		if err == nil && link.URLs[0] != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %q, %v", c, link.URLs, err)
		}
	}
}

func TestSavingRewritesOnlyWhatHasChanged(t *testing.T) {
	const before = `# ours
[center]
id = "kita"  # given in 2020
title = "unknown"

[[neighbours]]
id = "old"
municipalities = [
  "1",
]

[screen]
# how it looks
theme = "light"
`
	const after = `# ours
[center]
name = '北'
id = 'nishi'  # given in 2020
title = "unknown"


[screen]
# how it looks
theme = 'dark'

[[neighbours]]
id = 'old'
name = ''
tel = '0300000119'
municipalities = ['1']

[furigana]
enabled = false
`
	path := write(t, "hinomi.toml", before)
	err := Save(path, func(c *Config) {
		c.Center.ID, c.Center.Name, c.Screen.Theme, c.Furigana.Enabled, c.Neighbours[0].Tel = "nishi", "北", "dark", false, "0300000119"
	})
	if got, _ := os.ReadFile(path); err != nil || string(got) != after {
		t.Errorf("%v\n%s", err, got)
	}
	if err := Save(path, func(c *Config) { c.Neighbours = nil }); err != nil {
		t.Error(err)
	}
	if config, err := Load(path); err != nil || len(config.Neighbours) > 0 || config.Screen.Theme != "dark" {
		t.Errorf("got %+v, %v", config, err)
	}
}

func TestAFileThatCannotBePatchedIsLeftAlone(t *testing.T) {
	const text = "screen = { theme = 'light' }\n"
	path := write(t, "hinomi.toml", text)
	err := Save(path, func(c *Config) { c.Screen.Theme = "dark" })
	if got, _ := os.ReadFile(path); err == nil || string(got) != text {
		t.Errorf("%v\n%s", err, got)
	}
}

func TestSlipsThatCanMeanOneThingAreForgiven(t *testing.T) {
	const clean = "[center]\nid = \"119\"\nname = \"見本＝消防\"\nmunicipalities = [\"27225\"]\n[calls]\nmax = 12\n[cards]\ngreeting = false\ngreeting_text = 'C:\\temp\\new'\n"
	path := write(t, "hinomi.toml", clean)
	want, _ := Load(path)
	for _, slip := range [][2]string{
		{"max = 12", `max = "12"`}, {"max = 12", "max　＝　１２　＃ 上限"}, {"max = 12", "max\u00a0= '１２' # \"x"}, {"[calls]", "［calls］"},
		{"false", "False"}, {"false", `"FALSE"`}, {`"119"`, "119"}, {`"119"`, "“119”"}, {`"119"`, "‘119’"},
		{`["27225"]`, "[27225]"}, {`["27225"]`, "[\n  27225,\n]"}, {`["27225"]`, `"27225"`}, {`["27225"]`, "27225"},
		{`'C:\temp\new'`, `"C:\temp\new"`}, {`'C:\temp\new'`, `"C:\\temp\\new"`}, {`'C:\temp\new'`, `C:\temp\new`}, {"[center]", "```toml\n[center]"},
	} {
		_ = os.WriteFile(path, []byte(strings.Replace(clean, slip[0], slip[1], 1)), 0o600)
		if got, err := Load(path); err != nil || !reflect.DeepEqual(got, want) || got.Calls.Max != 12 {
			t.Errorf("%s: %v, %+v", slip[1], err, got.Center)
		}
		if err := Save(path, func(c *Config) { c.Sound.Volume = 40 }); err != nil {
			t.Errorf("%s: %v", slip[1], err)
		}
	}
}
