package config

import (
	"errors"
	"os"
	"slices"
	"strings"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/textfile"
	"hinomi/internal/base/tomlfile"
)

// Save applies change to the file at path, which it creates if need be. It rewrites only what
// change changes, so comments stay and no flag's value gets in. The file becomes UTF-8.
func Save(path string, change func(*Config)) error {
	text, err := textfile.Read(path, maxFile)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	before := Default()
	file, err := tomlfile.Decode(path, text, &before)
	if err != nil {
		return err
	}
	patched, err := tomlfile.Patch(file.Text, Default(), before, before.With(change))
	if err != nil {
		return err
	}
	if text == "" {
		patched = strings.TrimLeft(patched, "\n")
	}
	return atomicfile.Write(path, []byte(patched))
}

// Encode returns a settings file that has each value of c which differs from the default.
func (c *Config) Encode() (string, error) {
	text, err := tomlfile.Patch("", Default(), Default(), *c)
	return strings.TrimLeft(text, "\n"), err
}

// With returns a changed copy of c.
func (c *Config) With(change func(*Config)) Config {
	changed := *c
	changed.Neighbours = slices.Clone(c.Neighbours)
	change(&changed)
	return changed
}
