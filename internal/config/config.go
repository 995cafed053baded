// Package config reads and checks the terminal's settings.
package config

import (
	_ "embed" // the example
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/text/width"

	"hinomi/internal/textfile"
	"hinomi/internal/tomlfile"
)

// Example is a commented settings file.
//
//go:embed example.toml
var Example string

const maxFile = 1 << 20

// Config is the settings file.
type Config struct {
	DataDir    string      `toml:"data_dir"`
	Center     Center      `toml:"center"`
	Callee     Callee      `toml:"callee"`
	Calls      Calls       `toml:"calls"`
	Screen     Screen      `toml:"screen"`
	Neighbours []Neighbour `toml:"neighbours"`

	Path     string   `toml:"-"` // of the file, which need not exist
	Warnings []string `toml:"-"` // unknown keys; they do not keep a terminal from taking calls
}

// Center is our own center.
type Center struct {
	ID             string   `toml:"id"`
	Name           string   `toml:"name"`
	Desk           string   `toml:"desk"`
	Municipalities []string `toml:"municipalities"`
}

// Neighbour is another center.
type Neighbour struct {
	ID             string   `toml:"id"`
	Name           string   `toml:"name"`
	Municipalities []string `toml:"municipalities"`
}

// Callee says how to reach the gateway.
type Callee struct {
	URL            string   `toml:"url"`
	StandbyURLs    []string `toml:"standby_urls"`
	CredentialFile string   `toml:"credential_file"`
	CAFile         string   `toml:"ca_file"`
	CertFile       string   `toml:"cert_file"`
	KeyFile        string   `toml:"key_file"`
	Proxy          string   `toml:"proxy"`
	ViaHost        string   `toml:"via_host"`
}

// Calls says which calls ring.
type Calls struct {
	Max             int      `toml:"max"`
	RefuseLanguages []string `toml:"refuse_languages"`
}

// Screen is the look of the window.
type Screen struct {
	Language string `toml:"language"`
	Theme    string `toml:"theme"`
	TextSize int    `toml:"text_size"`
}

// Load reads the file at path. With no path it reads the user's own file, if there is one.
// With an error it returns the defaults.
func Load(path string) (Config, error) {
	defaults := Config{Calls: Calls{Max: 500}, Screen: Screen{"ja", "light", 100}, Path: path}
	if path == "" {
		defaults.Path = defaultPath()
	}
	text, err := textfile.Read(defaults.Path, maxFile)
	if path == "" && errors.Is(err, os.ErrNotExist) {
		return defaults, nil
	} else if err != nil {
		return defaults, fmt.Errorf("settings: %w", err)
	}
	config := defaults
	file, err := tomlfile.Decode(config.Path, text, &config)
	if err != nil {
		return defaults, err
	}
	config.Warnings = file.Unknown
	config.Tidy()
	if err := config.Check(file.Fault); err != nil {
		return defaults, err
	}
	callee := &config.Callee
	for _, name := range []*string{&config.DataDir, &callee.CredentialFile, &callee.CAFile, &callee.CertFile, &callee.KeyFile} {
		*name = resolve(filepath.Dir(config.Path), *name)
	}
	return config, nil
}

// Tidy forgives width, letter case and stray spaces in identifiers and codes.
func (c *Config) Tidy() {
	codes := []*string{&c.Center.ID, &c.Screen.Language, &c.Screen.Theme}
	for i := range c.Neighbours {
		codes = append(codes, &c.Neighbours[i].ID)
	}
	for i := range c.Calls.RefuseLanguages {
		codes = append(codes, &c.Calls.RefuseLanguages[i])
	}
	for _, code := range codes {
		*code = strings.ToLower(strings.TrimSpace(width.Fold.String(*code)))
	}
	c.Callee.URL = strings.TrimSpace(c.Callee.URL)
}

// CenterName returns the name of the center with this identifier, or the identifier.
func (c *Config) CenterName(id string) string {
	if id == c.Center.ID && c.Center.Name != "" {
		return c.Center.Name
	}
	for _, neighbour := range c.Neighbours {
		if id == neighbour.ID && neighbour.Name != "" {
			return neighbour.Name
		}
	}
	return id
}

// Data returns the data folder.
func (c *Config) Data() (string, error) {
	if c.DataDir != "" {
		return c.DataDir, nil
	}
	variable := "XDG_DATA_HOME"
	if runtime.GOOS == "windows" {
		variable = "LOCALAPPDATA"
	}
	if base := os.Getenv(variable); base != "" {
		return filepath.Join(base, "hinomi"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("no place for the records (%w); give --data", err)
	}
	return filepath.Join(home, ".local", "share", "hinomi"), nil
}

func defaultPath() string {
	dir, err := os.UserConfigDir()
	if err != nil {
		return "hinomi.toml"
	}
	return filepath.Join(dir, "hinomi", "hinomi.toml")
}

func resolve(base, path string) string {
	if rest, found := strings.CutPrefix(path, "~/"); found {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(base, path)
}
