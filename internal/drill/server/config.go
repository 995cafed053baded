// Package server puts hinomi-drill together from its settings.
package server

import (
	"cmp"
	_ "embed" // the example
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
	"hinomi/internal/base/tomlfile"
	"hinomi/internal/config"
	"hinomi/internal/gateway/stomp"
	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

// Example is a commented settings file, and the settings that hold without one.
//
//go:embed example.toml
var Example string

// Config is the settings file.
type Config struct {
	Listen       string   `toml:"listen"`
	Web          string   `toml:"web"`
	Host         string   `toml:"host"`
	CertFile     string   `toml:"cert_file"`
	KeyFile      string   `toml:"key_file"`
	DataDir      string   `toml:"data_dir"`
	MapsDir      string   `toml:"maps_dir"`
	CardsFile    string   `toml:"cards_file"`
	ScenariosDir string   `toml:"scenarios_dir"`
	STOMP        STOMP    `toml:"stomp"`
	Relay        Relay    `toml:"relay"`
	WAP2         WAP2     `toml:"wap2"`
	Abroad       Abroad   `toml:"abroad"`
	SMTP         SMTP     `toml:"smtp"`
	Centers      []Center `toml:"centers"`
	Users        []User   `toml:"users"`

	path  string // of the file; empty for the example
	fixed string // what the file says of all but the users, for comparing; flags do not change it
}

// Relay names the relay between operators. A gateway sends through it, and "hinomi-drill relay" is it.
type Relay struct {
	Name   string `toml:"name"`
	Broker string `toml:"broker"`
}

// WAP2 says where feature phones that cannot use TLS are served.
type WAP2 struct {
	Plain string `toml:"plain"`
}

// Abroad says how calls from abroad are told.
type Abroad struct {
	File    string   `toml:"file"`
	Proxies []string `toml:"proxies"`
}

// STOMP names the broker that holds our queues.
type STOMP struct {
	Broker string `toml:"broker"`
	CAFile string `toml:"ca_file"`
}

// SMTP names the server through which mail is sent.
type SMTP struct {
	Server       string `toml:"server"`
	From         string `toml:"from"`
	User         string `toml:"user"`
	PasswordFile string `toml:"password_file"`
}

// Center is a command center.
type Center struct {
	ID             string   `toml:"id"`
	Name           string   `toml:"name"`
	Tel            string   `toml:"tel"`
	Municipalities []string `toml:"municipalities"`
	Allow          []string `toml:"allow"`
	Fallback       string   `toml:"fallback"`
	StandIn        string   `toml:"stand_in"`
	Remote         bool     `toml:"remote"`
	Broker         string   `toml:"broker"`
	PhotoHost      string   `toml:"photo_host"`
	CAFile         string   `toml:"ca_file"`
}

// User is an invented user.
type User struct {
	Center   string         `toml:"center"`
	UID      string         `toml:"uid"`
	Name     string         `toml:"name"`
	Kana     string         `toml:"kana"`
	Sex      string         `toml:"sex"`
	Birthday string         `toml:"birthday"`
	Email    string         `toml:"email"`
	Contacts []wire.Contact `toml:"contacts"`
	Places   []Place        `toml:"places"`
	Stopped  bool           `toml:"stopped"`
}

// Place is one that a user has saved. Without a position it is put on the map.
type Place struct {
	Name      string  `toml:"name"`
	Latitude  float64 `toml:"latitude"`
	Longitude float64 `toml:"longitude"`
}

// Load reads the file at path or, with no path, the example.
func Load(path string) (c Config, err error) {
	text := Example
	if path != "" {
		text, err = textfile.Read(path, 1<<20)
		if err != nil {
			return c, err
		}
	}
	c = Config{Listen: "127.0.0.1:8119", Web: "127.0.0.1:8118", path: path}
	file, err := tomlfile.Decode(path, text, &c)
	if err != nil {
		return c, err
	}
	c.tidy(filepath.Dir(path))
	others := c
	others.Users = nil
	c.fixed = fmt.Sprintf("%#v", others)
	faults := c.check(file)
	for _, unknown := range file.Unknown {
		faults = append(faults, phrase.New(unknown))
	}
	return c, errors.Join(faults...)
}

func (c *Config) tidy(base string) {
	words, paths := []*string{&c.Relay.Name, &c.WAP2.Plain}, []*string{
		&c.Abroad.File,
		&c.CertFile,
		&c.KeyFile,
		&c.DataDir,
		&c.MapsDir,
		&c.CardsFile,
		&c.ScenariosDir,
		&c.STOMP.CAFile,
		&c.SMTP.PasswordFile,
	}
	brokers := []*string{&c.STOMP.Broker, &c.Relay.Broker}
	for i := range c.Centers {
		center := &c.Centers[i]
		words = append(words, &center.ID, &center.Fallback, &center.StandIn)
		paths = append(paths, &center.CAFile)
		brokers = append(brokers, &center.Broker)
	}
	for i := range c.Users {
		user := &c.Users[i]
		words = append(words, &user.Center, &user.UID, &user.Sex, &user.Birthday)
	}
	for _, word := range slices.Concat(words, brokers, []*string{&c.Listen, &c.Web, &c.Host}) {
		*word = textfold.Code(*word)
	}
	for i, user := range c.Users {
		if day, err := time.Parse("2006-1-2", dateMarks.Replace(user.Birthday)); err == nil {
			c.Users[i].Birthday = day.Format(time.DateOnly)
		}
	}
	for _, path := range paths {
		*path = config.Resolve(base, *path)
	}
	for _, broker := range brokers {
		if *broker != "" && !strings.Contains(*broker, ":") {
			*broker = net.JoinHostPort(*broker, stomp.Port)
		}
	}
}

var dateMarks = strings.NewReplacer("/", "-", ".", "-", "年", "-", "月", "-", "日", "")

func (c *Config) center(id string) int {
	return slices.IndexFunc(c.Centers, func(center Center) bool { return center.ID == id })
}

func (c *Config) servesAny() bool {
	return slices.ContainsFunc(c.Centers, func(center Center) bool { return !center.Remote })
}

// Folders fills in the folders that the settings leave out, from the terminal's data folder.
func (c *Config) Folders() error {
	terminal := config.Default()
	base, err := terminal.Data()
	if c.ScenariosDir == "" && err == nil {
		c.ScenariosDir, _ = terminal.ScenariosDir()
	}
	if c.DataDir != "" {
		err = nil
	}
	if err == nil {
		c.DataDir, err = filepath.Abs(cmp.Or(c.DataDir, filepath.Join(base, "gateway")))
	}
	return err
}

// AllowAlso lets every center's desks in from more addresses or ranges.
func (c *Config) AllowAlso(more []string) error {
	for _, allowed := range more {
		if _, err := config.ParseRange(allowed); err != nil {
			return phrase.Errorf(notARange, allowed)
		}
		for i := range c.Centers {
			if center := &c.Centers[i]; len(center.Allow) == 0 {
				center.Allow = []string{"127.0.0.0/8", "::1", allowed}
			} else {
				center.Allow = append(center.Allow, allowed)
			}
		}
	}
	return nil
}
