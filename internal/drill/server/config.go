// Package server puts hinomi-drill together from its settings.
package server

import (
	"cmp"
	_ "embed" // the example
	"errors"
	"fmt"
	"net"
	"net/mail"
	"path/filepath"
	"regexp"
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
	SMTP         SMTP     `toml:"smtp"`
	Centers      []Center `toml:"centers"`
	Users        []User   `toml:"users"`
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
	Stopped  bool           `toml:"stopped"`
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
	c = Config{Listen: "127.0.0.1:8119", Web: "127.0.0.1:8118"}
	file, err := tomlfile.Decode(path, text, &c)
	if err != nil {
		return c, err
	}
	c.tidy(filepath.Dir(path))
	faults := c.check(file)
	for _, unknown := range file.Unknown {
		faults = append(faults, phrase.New(unknown))
	}
	return c, errors.Join(faults...)
}

func (c *Config) tidy(base string) {
	words, paths := []*string{}, []*string{
		&c.CertFile,
		&c.KeyFile,
		&c.DataDir,
		&c.MapsDir,
		&c.CardsFile,
		&c.ScenariosDir,
		&c.STOMP.CAFile,
		&c.SMTP.PasswordFile,
	}
	brokers := []*string{&c.STOMP.Broker}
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

var userID = regexp.MustCompile(`^[a-z0-9]{1,15}$`) // 8.5

func isAddress(text string) bool {
	_, port, err := net.SplitHostPort(text)
	return err == nil && port != "" && strings.Trim(port, "0123456789") == ""
}

func isMailbox(text string) bool {
	parsed, err := mail.ParseAddress(text)
	return err == nil && parsed.Address == text
}

const notARange = "%q is neither an address nor a range such as 192.168.1.0/24"

func (c *Config) center(id string) int {
	return slices.IndexFunc(c.Centers, func(center Center) bool { return center.ID == id })
}

func (c *Config) check(file *tomlfile.File) (faults []error) {
	expect := func(holds bool, key, problem string) {
		if !holds {
			faults = append(faults, file.Fault(key, problem))
		}
	}
	const address = "must have the form host:port"
	expect(isAddress(c.Listen), "listen", address)
	expect(isAddress(c.Web), "web", address)
	expect(c.KeyFile == "" || c.CertFile != "", "key_file", "needs cert_file too")
	expect(c.STOMP.Broker == "" || isAddress(c.STOMP.Broker), "stomp.broker", address)
	expect(c.SMTP.Server == "" || isAddress(c.SMTP.Server), "smtp.server", address)
	expect(c.SMTP.Server == "" || isMailbox(c.SMTP.From), "smtp.from", "must be a mail address")
	expect(slices.ContainsFunc(c.Centers, func(center Center) bool { return !center.Remote }), "centers", "at least one must be served here")
	for i, center := range c.Centers {
		key := fmt.Sprint("centers.", i, ".")
		expect(config.IsCenterID(center.ID), key+"id", "must be 1 to 15 letters, digits or underscores")
		expect(c.center(center.ID) == i, key+"id", fmt.Sprintf("%q is listed twice", center.ID))
		expect(center.Fallback == "" || c.center(center.Fallback) >= 0, key+"fallback", "must be one of the centers")
		expect(slices.Contains([]string{"", "none", "answer", "busy"}, center.StandIn), key+"stand_in", `must be "answer", "busy" or "none"`)
		expect(!center.Remote || c.STOMP.Broker != "", key+"remote", "needs stomp.broker")
		expect(center.Broker == "" || center.Remote && isAddress(center.Broker), key+"broker", address+", and is for a remote center")
		for _, allowed := range center.Allow {
			_, err := config.ParseRange(allowed)
			expect(err == nil, key+"allow", fmt.Sprintf(notARange, allowed))
		}
	}
	for i, user := range c.Users {
		key := fmt.Sprint("users.", i, ".")
		_, err := time.Parse(time.DateOnly, user.Birthday)
		first := slices.IndexFunc(c.Users, func(other User) bool { return other.Center == user.Center && other.UID == user.UID })
		expect(c.center(user.Center) >= 0, key+"center", "must be one of the centers")
		expect(userID.MatchString(user.UID) && first == i, key+"uid", "must be 1 to 15 letters or digits, and differ from the center's other users'")
		expect(user.Name != "", key+"name", "is needed")
		expect(user.Sex == "male" || user.Sex == "female", key+"sex", `must be "male" or "female"`)
		expect(err == nil, key+"birthday", `must have the form "1961-04-12"`)
		expect(isMailbox(user.Email), key+"email", "must be a mail address")
	}
	return faults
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
