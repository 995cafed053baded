package config

import (
	"cmp"
	_ "embed" // the example
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"hinomi/internal/base/endpoint"
	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
	"hinomi/internal/base/tomlfile"
	"hinomi/internal/text/textfold"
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
	Cards      Cards       `toml:"cards"`
	Furigana   Furigana    `toml:"furigana"`
	Transfer   Transfer    `toml:"transfer"`
	Maps       Maps        `toml:"maps"`
	Records    Records     `toml:"records"`
	Notify     Notify      `toml:"notify"`
	Quake      Quake       `toml:"quake"`
	Voice      Voice       `toml:"voice"`
	Drills     Drills      `toml:"drills"`
	Sound      Sound       `toml:"sound"`
	Screen     Screen      `toml:"screen"`
	Neighbours []Neighbour `toml:"neighbours,omitempty"`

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
	Tel            string   `toml:"tel"`
	Municipalities []string `toml:"municipalities,omitempty"`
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
	PhotoHosts     []string `toml:"photo_hosts"`
	SwapCallBack   bool     `toml:"swap_callback"`
}

// Calls says which calls ring.
type Calls struct {
	Max             int      `toml:"max"`
	RefuseLanguages []string `toml:"refuse_languages"`
}

// Cards says which prepared messages are used.
type Cards struct {
	File         string `toml:"file"`
	Greeting     bool   `toml:"greeting"`
	GreetingText string `toml:"greeting_text"`
	SignsFile    string `toml:"signs_file"` // a center's own words for danger signs
	AutoAsk      bool   `toml:"auto_ask"`
}

// Furigana says how free text gets its ruby.
type Furigana struct {
	Enabled      bool   `toml:"enabled"`
	ReadingsFile string `toml:"readings_file"`
}

// Transfer says who may transfer a call.
type Transfer struct {
	Approval bool `toml:"approval"`
}

// Maps says where the map data is, and which tile server, if any, may be asked.
type Maps struct {
	Dir       string `toml:"dir"`
	OnlineURL string `toml:"online_url"`
	Credit    string `toml:"credit"`
	MaxZoom   int    `toml:"max_zoom"`
	CacheMB   int    `toml:"cache_mb"`
}

// Records says how the journal is backed up, and for how long it keeps personal data.
type Records struct {
	DailyBackup   bool   `toml:"daily_backup"`
	BackupDir     string `toml:"backup_dir"`
	BackupDays    int    `toml:"backup_days"`
	ExportDir     string `toml:"export_dir"`
	RetentionDays int    `toml:"retention_days"`

	BackupRecipient string `toml:"backup_recipient"` // the public half of the recovery key; empty for backups that are not encrypted
	BackupMaps      bool   `toml:"backup_maps"`
}

// Notify names the other systems that are told of calls.
type Notify struct {
	Syslog       string   `toml:"syslog"`
	Webhook      string   `toml:"webhook"`
	Command      []string `toml:"command"`
	Events       []string `toml:"events"`
	PersonalData bool     `toml:"personal_data"`
}

func notifyEvents() []string {
	return []string{"ring", "answer", "end", "link_down", "link_up", "dispatch"}
}

// Drills says where the center's own scenarios are.
type Drills struct {
	ScenariosDir string `toml:"scenarios_dir"`
}

// Sound is the ringtone and the alarms.
type Sound struct {
	Volume int `toml:"volume"`
}

// Screen is the look of the window.
type Screen struct {
	Language string `toml:"language"`
	Theme    string `toml:"theme"`
	TextSize int    `toml:"text_size"`
	// PartialRepaint lets the window repaint only what has changed, where that is known to work.
	PartialRepaint bool `toml:"partial_repaint"`
}

// Default returns the settings that hold where the file says nothing.
func Default() Config {
	return Config{
		Calls: Calls{Max: 500}, Cards: Cards{Greeting: true}, Furigana: Furigana{Enabled: true},
		Transfer: Transfer{Approval: true}, Maps: Maps{CacheMB: 200}, Sound: Sound{Volume: 100}, Screen: Screen{"ja", "light", 100, true},
		Quake: Quake{Sound: true, Banner: true}, Voice: Voice{MaxCalls: 20, RTPPort: 16384},
		Records: Records{DailyBackup: true, BackupDays: 14}, Notify: Notify{Events: notifyEvents(), PersonalData: true},
	}
}

// Load reads the file at path. With no path it reads the user's own file, if there is one.
// With an error it returns the defaults.
func Load(path string) (Config, error) {
	defaults := Default()
	defaults.Path = path
	if path == "" {
		defaults.Path = defaultPath()
	}
	text, err := textfile.Read(defaults.Path, maxFile)
	if path == "" && errors.Is(err, os.ErrNotExist) {
		return defaults, nil
	}
	if err != nil {
		return defaults, phrase.Errorf("settings: %w", err)
	}
	config := defaults
	defaults.Screen.Language = languageIn(text) // the fault is then told in it
	file, err := tomlfile.Decode(config.Path, text, &config)
	if err != nil {
		return defaults, err
	}
	config.Warnings = file.Unknown
	config.Tidy()
	if err := config.Check(file.Fault); err != nil {
		return defaults, err
	}
	config.ResolvePaths()
	return config, nil
}

var asksForEnglish = regexp.MustCompile(`(?mi)^[^#\n]*\blanguage\W{1,6}en\b`)

// Language returns the one that the file at path asks for, even if the file is too faulty to load.
func Language(path string) string {
	text, _ := textfile.Read(cmp.Or(path, defaultPath()), maxFile)
	return languageIn(text)
}

func languageIn(text string) string {
	if asksForEnglish.MatchString(text) {
		return "en"
	}
	return "ja"
}

// ResolvePaths makes relative paths start from the file's folder.
func (c *Config) ResolvePaths() {
	base, err := filepath.Abs(filepath.Dir(c.Path))
	if err != nil {
		return
	}
	callee := &c.Callee
	for _, name := range []*string{&c.DataDir, &c.Maps.Dir, &c.Drills.ScenariosDir, &c.Quake.Folder, &c.Records.BackupDir, &c.Records.ExportDir, &callee.CredentialFile, &callee.CAFile, &callee.CertFile, &callee.KeyFile, &c.Cards.File, &c.Cards.SignsFile, &c.Furigana.ReadingsFile} {
		*name = Resolve(base, *name)
	}
	if command := c.Notify.Command; len(command) > 0 && filepath.Base(command[0]) != command[0] { // a bare name is sought in PATH
		c.Notify.Command = append([]string{Resolve(base, command[0])}, command[1:]...)
	}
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
		*code = textfold.Code(*code)
	}
	c.Callee.URL = strings.TrimSpace(c.Callee.URL)
}

// Neighbour returns the zero Neighbour for a center that is not listed. Referred-By may give a name.
func (c *Config) Neighbour(idOrName string) Neighbour {
	for _, neighbour := range c.Neighbours {
		if idOrName != "" && (idOrName == neighbour.ID || idOrName == neighbour.Name) {
			return neighbour
		}
	}
	return Neighbour{}
}

// CenterName returns the name of the center with this identifier, or the identifier.
func (c *Config) CenterName(id string) string {
	if id == c.Center.ID && c.Center.Name != "" {
		return c.Center.Name
	}
	return cmp.Or(c.Neighbour(id).Name, id)
}

// JointDrill reports whether the Callee is hinomi-drill, at its URL for drills.
func (c *Config) JointDrill() bool { return endpoint.IsDrill(c.Callee.URL) }

// Data returns the data folder. A joint drill has one of its own inside it.
func (c *Config) Data() (string, error) {
	dir, err := c.baseData()
	if c.JointDrill() {
		dir = filepath.Join(dir, "joint-drill")
	}
	return dir, err
}

func (c *Config) baseData() (string, error) {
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
		return "", phrase.Errorf("no place for the records (%w); give --data", err)
	}
	return filepath.Join(home, ".local", "share", "hinomi"), nil
}

// MapsDir returns the folder of the imported maps.
func (c *Config) MapsDir() (string, error) {
	if c.Maps.Dir != "" {
		return c.Maps.Dir, nil
	}
	dir, err := c.baseData()
	return filepath.Join(dir, "maps"), err
}

// ScenariosDir returns the folder of the center's own scenarios.
func (c *Config) ScenariosDir() (string, error) {
	dir, err := c.baseData()
	return cmp.Or(c.Drills.ScenariosDir, filepath.Join(dir, "scenarios")), err
}

// RecordsIn returns c.Records with its folders filled in, for a data folder.
func (c *Config) RecordsIn(dataDir string) Records {
	records := c.Records
	records.BackupDir = cmp.Or(records.BackupDir, filepath.Join(dataDir, "backups"))
	records.ExportDir = cmp.Or(records.ExportDir, filepath.Join(dataDir, "exports"))
	return records
}

func defaultPath() string {
	dir, err := os.UserConfigDir()
	if err != nil {
		return "hinomi.toml"
	}
	return filepath.Join(dir, "hinomi", "hinomi.toml")
}

// Resolve makes a path from a settings file start from base, or from the home folder if it starts with ~/.
func Resolve(base, path string) string {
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
