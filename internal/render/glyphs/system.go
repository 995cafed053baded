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
// kanji. Scanning and loading take up to seconds, so they run in the background, unless there is nobody to notify.
type systemFonts struct {
	faces     []*font.Face
	asked     map[rune]struct{}
	requests  chan rune
	found     chan *font.Font
	start     sync.Once
	notify    func()
	installed func() *fontscan.FontMap // nil if they cannot be scanned
}

func newSystemFonts(notify func()) *systemFonts {
	return &systemFonts{
		asked:     map[rune]struct{}{},
		requests:  make(chan rune, 4096),
		found:     make(chan *font.Font, 64),
		notify:    notify,
		installed: sync.OnceValue(scan),
	}
}

// faceFor returns nil, and starts a search, if no font found so far has r.
func (s *systemFonts) faceFor(r rune) *font.Face {
	for _, face := range s.faces {
		if covers(face, []rune{r}) {
			return face
		}
	}
	if s.notify == nil {
		face := s.resolve(r)
		if face != nil {
			s.faces = append(s.faces, face)
		}
		return face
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
		s.faces = append(s.faces, font.NewFace(<-s.found))
		changed = true
	}
	return changed
}

func scan() *fontscan.FontMap {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	installed := fontscan.NewFontMap(log.New(io.Discard, "", 0))
	if installed.UseSystemFonts(filepath.Join(cache, "hinomi")) != nil {
		return nil
	}
	installed.SetQuery(fontscan.Query{Families: []string{
		"Noto Sans CJK SC", "Microsoft YaHei", "Malgun Gothic", "Yu Gothic", fontscan.SansSerif,
	}})
	return installed
}

func (s *systemFonts) resolve(r rune) *font.Face {
	if installed := s.installed(); installed != nil {
		if face := installed.ResolveFace(r); face != nil && covers(face, []rune{r}) {
			return face
		}
	}
	return nil
}

func (s *systemFonts) search() {
	var loaded []*font.Face
	for r := range s.requests {
		if slices.ContainsFunc(loaded, func(face *font.Face) bool { return covers(face, []rune{r}) }) {
			continue
		}
		if face := s.resolve(r); face != nil {
			loaded = append(loaded, face)
			s.found <- face.Font
			s.notify()
		}
	}
}
