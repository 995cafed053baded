package config

import (
	"testing"

	"hinomi/internal/base/tomlfile"
)

func FuzzSettings(f *testing.F) {
	f.Add(Example)
	f.Add("sound.volume = 40\ncenter = { id = 'a' }\n[[neighbours]]\nid = \"\"\"b\n\"\"\" # c\n")
	f.Fuzz(func(t *testing.T, text string) {
		before, after := Default(), Default()
		file, err := tomlfile.Decode("", text, &before)
		if err != nil {
			return
		}
		_ = before.Check(file.Fault)
		patched, err := tomlfile.Patch(text, Default(), before, before.With(func(c *Config) {
			c.Sound.Volume, c.Neighbours = 60, append(c.Neighbours, Neighbour{ID: "new"})
		}))
		if err != nil {
			return
		}
		if _, err := tomlfile.Decode("", patched, &after); err != nil || after.Sound.Volume != 60 || after.Callee.URL != before.Callee.URL || len(after.Neighbours) != len(before.Neighbours)+1 {
			t.Errorf("%v in\n%s", err, patched)
		}
	})
}
