package scenario

import (
	"cmp"
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"hinomi/assets"
	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
	"hinomi/internal/base/tomlfile"
	"hinomi/internal/text/textfold"
	"hinomi/internal/triage/cards"
)

const (
	maxFile  = 1 << 20
	maxPhoto = 20 << 20
	// The one picture that is built in.
	kitchenFire = "kitchen_fire"
)

// A file's name may start with a number, which sets the order and is no part of the identifier.
var numbered = regexp.MustCompile(`^\d+[-_]`)

// BuiltIn returns the scenarios that come with Hinomi.
var BuiltIn = sync.OnceValue(func() (all []*Scenario) {
	for _, name := range builtInFiles() {
		source, _ := fs.ReadFile(assets.Scenarios, name)
		s, err := parse(name, string(source), cards.BuiltIn())
		if err != nil {
			panic(err)
		}
		all = append(all, s)
	}
	return all
})

func builtInFiles() []string {
	names, _ := fs.Glob(assets.Scenarios, "scenarios/*.toml")
	return names
}

// Source returns the file of a built-in scenario, or nil.
func Source(id string) (source []byte) {
	for _, name := range builtInFiles() {
		if idOf(name) == id {
			source, _ = fs.ReadFile(assets.Scenarios, name)
		}
	}
	return source
}

func idOf(path string) string {
	return numbered.ReplaceAllString(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), "")
}

// Find returns the scenario with this identifier, or nil.
func Find(among []*Scenario, id string) *Scenario {
	if index := slices.IndexFunc(among, func(s *Scenario) bool { return strings.EqualFold(s.ID, id) }); index >= 0 {
		return among[index]
	}
	return nil
}

// Load reads and checks one file. Its answers, findings and cards may be deck's or the built-in ones.
func Load(path string, deck *cards.Deck) (*Scenario, error) {
	source, err := textfile.Read(path, maxFile)
	if err != nil {
		return nil, err
	}
	return parse(path, source, deck)
}

// All returns the built-in scenarios and those in dir, which need not exist. A file with a built-in
// one's name takes its place. A faulty file is left out, and named in the error.
func All(dir string, deck *cards.Deck) ([]*Scenario, error) {
	all := slices.Clone(BuiltIn())
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	for _, entry := range entries {
		if strings.HasSuffix(strings.ToLower(entry.Name()), ".toml.txt") { // as Notepad saves it
			err = errors.Join(err, phrase.Errorf("%s: take .txt off its name", entry.Name()))
		}
		if !strings.EqualFold(filepath.Ext(entry.Name()), ".toml") || strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		own, fault := Load(filepath.Join(dir, entry.Name()), deck)
		if fault != nil {
			err = errors.Join(err, fault)
		} else if index := slices.Index(BuiltIn(), Find(all, own.ID)); index >= 0 {
			all[index] = own
		} else if Find(all, own.ID) != nil {
			err = errors.Join(err, phrase.Errorf("%s: another file is already the scenario %q", entry.Name(), own.ID))
		} else {
			all = append(all, own)
		}
	}
	return all, err
}

func parse(path, source string, deck *cards.Deck) (*Scenario, error) {
	s := &Scenario{ID: idOf(path)}
	file, err := tomlfile.Decode(path, strings.ReplaceAll(source, "\u00a0", " "), s)
	if err != nil {
		return nil, err
	}
	s.file = file
	c := checker{file: file, decks: []*cards.Deck{deck, cards.BuiltIn()}}
	for _, unknown := range file.Unknown { // a misspelt "vital" must not pass as a drill that expects nothing
		c.faults = append(c.faults, phrase.New(unknown))
	}
	for i := range s.Calls {
		s.Calls[i].tidy()
		c.rename(&s.Calls[i])
	}
	c.scenario(s, filepath.Dir(path))
	if len(c.faults) > 0 {
		return nil, errors.Join(c.faults[:min(len(c.faults), 30)]...)
	}
	return s, nil
}

func word[T ~string](text *T) {
	*text = T(textfold.Code(string(*text)))
}

// tidy forgives width, letter case and stray spaces in the fixed words, and fills in the defaults.
func (c *Call) tidy() {
	for _, text := range []*string{&c.Sex, &c.Language, &c.Kind, &c.Voice, &c.Expect.FirstAid} {
		word(text)
	}
	for _, list := range [][]string{c.Taps, c.Expect.Vital, c.Expect.Tell} {
		for i := range list {
			word(&list[i])
		}
	}
	for i := range c.Facts {
		word(&c.Facts[i].About)
	}
	for i := range c.Events {
		word(&c.Events[i].Move)
		word(&c.Events[i].Presence)
		for j := range c.Events[i].Taps {
			word(&c.Events[i].Taps[j])
		}
	}
	word(&c.Place)
	word(&c.Scene)
	if c.WAP2 { // a base station's fix (10.1), and a keypad
		c.Accuracy = cmp.Or(c.Accuracy, 300)
		c.Delay = cmp.Or(c.Delay, 12)
	}
	c.Language, c.Place, c.Accuracy, c.Delay = cmp.Or(c.Language, "ja"), cmp.Or(c.Place, Inside), cmp.Or(c.Accuracy, 20), cmp.Or(c.Delay, 4)
	c.Scene = cmp.Or(c.Scene, c.Place)
	if c.Scene == Nowhere {
		c.Scene = Inside
	}
	if c.Voice != "" {
		c.Return = cmp.Or(c.Return, Text{"もしもし、さっき切れてしまって", "Hello? We were cut off"})
	}
	c.Return = cmp.Or(c.Return, Text{"メール 見た。まだ 助け 必要", "I saw your mail. I still need help"})
	e := &c.Expect
	e.AnswerWithin, e.PlaceWithin, e.VitalWithin = cmp.Or(e.AnswerWithin, 10), cmp.Or(e.PlaceWithin, 45), cmp.Or(e.VitalWithin, 90)
	e.DispatchWithin, e.FirstAidWithin = cmp.Or(e.DispatchWithin, min(e.PlaceWithin+30, maxSeconds)), cmp.Or(e.FirstAidWithin, e.VitalWithin)
	c.CrewAfter = cmp.Or(c.CrewAfter, 45)
}

func loadPhoto(dir, name string) (func() []byte, error) {
	if name == kitchenFire {
		return sync.OnceValue(Picture), nil
	}
	if !filepath.IsLocal(name) {
		return nil, phrase.New("must be a file in the scenario's own folder")
	}
	content, err := textfile.ReadBytes(filepath.Join(dir, name), maxPhoto)
	if err == nil && http.DetectContentType(content) != "image/jpeg" {
		err = phrase.New("must be a JPEG file, as TS-1022 allows no other")
	}
	return func() []byte { return content }, err
}
