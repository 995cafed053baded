package glyphs

import (
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/fontscan"
)

// systemFonts finds fonts for what the embedded ones lack: Hangul, simplified Chinese, Thai, rare
// kanji. Scanning and loading take up to seconds, so they never run on the caller's goroutine.
type systemFonts struct {
	faces    []*font.Face
	asked    map[rune]struct{}
	requests chan rune
	found    chan *font.Font
	start    sync.Once
	notify   func()
}

func newSystemFonts(notify func()) *systemFonts {
	return &systemFonts{asked: map[rune]struct{}{}, requests: make(chan rune, 4096), found: make(chan *font.Font, 64), notify: notify}
}

// faceFor returns nil, and starts a search, if no font found so far has r.
func (s *systemFonts) faceFor(r rune) *font.Face {
	for _, face := range s.faces {
		if covers(face, []rune{r}) {
			return face
		}
	}
	if _, asked := s.asked[r]; !asked {
		s.start.Do(func() { go s.search() })
		select {
		case s.requests <- r:
			s.asked[r] = struct{}{}
		default:
		}
	}
	return nil
}

func (s *systemFonts) collect() (changed bool) {
	for len(s.found) > 0 {
		s.faces, changed = append(s.faces, font.NewFace(<-s.found)), true
	}
	return changed
}

func (s *systemFonts) search() {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	installed := fontscan.NewFontMap(log.New(io.Discard, "", 0))
	if installed.UseSystemFonts(filepath.Join(cache, "hinomi")) != nil {
		return
	}
	installed.SetQuery(fontscan.Query{Families: []string{
		"Noto Sans CJK SC", "Microsoft YaHei", "Malgun Gothic", "Yu Gothic", fontscan.SansSerif,
	}})
	var loaded []*font.Face
	for r := range s.requests {
		has := func(face *font.Face) bool { return face != nil && covers(face, []rune{r}) }
		if slices.ContainsFunc(loaded, has) {
			continue
		}
		if face := installed.ResolveFace(r); has(face) {
			loaded = append(loaded, face)
			s.found <- face.Font
			s.notify()
		}
	}
}
