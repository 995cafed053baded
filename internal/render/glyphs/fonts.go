// Package glyphs measures text and draws it into images, one grapheme cluster at a time.
// Fyne's own text takes its height from the first font, which cuts off the glyphs of fallback
// fonts, and it rasterises every glyph anew.
package glyphs

import (
	"bytes"
	"iter"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/language"
	"github.com/go-text/typesetting/shaping"
	"github.com/rivo/uniseg"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"

	"hinomi/assets"
)

const (
	shapingSize = 1000 // pixels to the em, at which clusters are shaped
	maxCached   = 16384
	maxCluster  = 16 // runes drawn of one cluster
)

// Font is a weight of the typeface, for text in a language.
type Font struct {
	Bold     bool
	Language string // "zh" and "vi" change the choice of face
}

// Fonts is for one goroutine.
type Fonts struct {
	regular, bold, latin, latinBold, emoji func() *font.Face
	system                                 *systemFonts
	shaper                                 shaping.HarfbuzzShaper
	clusters                               map[clusterKey]*cluster
	sprites                                map[spriteKey]sprite
	generation                             int
}

type clusterKey struct {
	Font
	text string
}

// cluster is either a lone character of the embedded typeface, or glyphs that the shaper has placed.
type cluster struct {
	typeface  *typeface
	character rune
	indent    float32 // in ems

	face   *font.Face
	glyphs []shaping.Glyph

	advance float32 // in ems
	missing bool
}

// Spare holds font files for what the embedded typeface lacks.
type Spare struct{ Latin, LatinBold, Emoji []byte }

// New returns the embedded and the spare fonts, backed by the system's. Those are searched in the
// background; found is called from there when Refresh has something new.
func New(spare Spare, found func()) *Fonts {
	return &Fonts{
		regular: lazyFace(regular.shapable), bold: lazyFace(bold.shapable),
		latin: lazyFace(lazyFont(spare.Latin)), latinBold: lazyFace(lazyFont(spare.LatinBold)), emoji: lazyFace(lazyFont(spare.Emoji)),
		system: newSystemFonts(found), clusters: map[clusterKey]*cluster{}, sprites: map[spriteKey]sprite{},
	}
}

// NewWaiting returns fonts that wait for the search of the system's, for text that is set only once.
func NewWaiting() *Fonts {
	return New(Spare{Latin: assets.RegularFont, LatinBold: assets.BoldFont, Emoji: assets.RegularFont}, nil)
}

// Has reports whether some font can draw a cluster.
func (f *Fonts) Has(text string) bool { return !f.cluster(Font{}, text).missing }

// Runs divides text into stretches, and says of each whether the embedded typeface has it as it
// stands, within the Basic Multilingual Plane.
func (f *Fonts) Runs(text string) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		start, embedded := 0, false
		for offset, next := range Clusters(text) {
			runes := []rune(next)
			has := len(runes) == 1 && runes[0] <= 0xffff && !unicode.IsControl(runes[0]) && regular.covers(runes) &&
				unswapped.Replace(next) == next
			if has != embedded && offset > start {
				if !yield(text[start:offset], embedded) {
					return
				}
				start = offset
			}
			embedded = has
		}
		if start < len(text) {
			yield(text[start:], embedded)
		}
	}
}

// lazyFace is for one goroutine, while its Font may be shared by all.
func lazyFace(parsed func() *font.Font) func() *font.Face {
	return sync.OnceValue(func() *font.Face { return font.NewFace(parsed()) })
}

func lazyFont(file []byte) func() *font.Font {
	return sync.OnceValue(func() *font.Font {
		face, err := font.ParseTTF(bytes.NewReader(file))
		if err != nil {
			panic("glyphs: an embedded font is damaged: " + err.Error())
		}
		return face.Font
	})
}

// Refresh takes up the system fonts found since the last call. The number that it returns changes
// whenever text that was measured or drawn earlier may now come out differently.
func (f *Fonts) Refresh() (generation int) {
	if f.system.collect() {
		clear(f.clusters)
		clear(f.sprites)
		f.generation++
	}
	return f.generation
}

// Clusters yields each grapheme cluster of text with its byte offset.
func Clusters(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for rest, state := text, -1; rest != ""; {
			offset, next := len(text)-len(rest), ""
			next, rest, _, state = uniseg.FirstGraphemeClusterInString(rest, state)
			if !yield(offset, next) {
				return
			}
		}
	}
}

// Advance returns the width of one cluster in ems.
func (f *Fonts) Advance(style Font, text string) float32 { return f.cluster(style, text).advance }

// Width returns the width of one line of text in ems.
func (f *Fonts) Width(style Font, text string) (width float32) {
	for _, next := range Clusters(text) {
		width += f.Advance(style, next)
	}
	return width
}

// The embedded typeface draws ≤ as ≥, and the reverse.
var unswapped = strings.NewReplacer("≤", "≦", "≥", "≧")

func (f *Fonts) cluster(style Font, text string) *cluster {
	key := clusterKey{style, text}
	if known := f.clusters[key]; known != nil {
		return known
	}
	runes := []rune(unswapped.Replace(text))
	runes = []rune(norm.NFC.String(string(runes[:min(len(runes), maxCluster)])))
	if unicode.IsControl(runes[0]) || unicode.In(runes[0], unicode.Zl, unicode.Zp) {
		runes = []rune{' '}
	}
	if len(f.clusters) >= maxCached {
		clear(f.clusters)
	}
	made := f.makeCluster(style, runes)
	f.clusters[key] = made
	return made
}

func (f *Fonts) makeCluster(style Font, runes []rune) *cluster {
	if own := typefaceOf(style); len(runes) == 1 && isPlain(style, runes[0]) && own.covers(runes) {
		return own.lone(runes[0])
	}
	face := f.faceFor(style, runes)
	if face == nil {
		mark := regular.lone('〓') // the typesetter's mark for a missing glyph
		mark.missing = true
		return mark
	}
	shaped := f.shape(face, runes)
	return &cluster{face: face, glyphs: shaped.Glyphs, advance: ems(shaped.Advance)}
}

func typefaceOf(style Font) *typeface {
	if style.Bold {
		return bold
	}
	return regular
}

// isPlain reports whether a character is the embedded typeface's to draw, just as it stands.
func isPlain(style Font, r rune) bool {
	return !prefersLatin(style, r) && !prefersSystem(style, r) && !isInvisible(r)
}

// prefersLatin holds where a word would be set in two faces, and for the underscore, as ours is too faint.
func prefersLatin(style Font, r rune) bool { return style.Language == "vi" || r == '_' }

// prefersSystem holds for Chinese, as ours has the Japanese shapes.
func prefersSystem(style Font, r rune) bool {
	return style.Language == "zh" && unicode.Is(unicode.Han, r)
}

func isInvisible(r rune) bool { return unicode.In(r, unicode.Cf, unicode.Variation_Selector) }

func (f *Fonts) shape(face *font.Face, runes []rune) shaping.Output {
	return f.shaper.Shape(shaping.Input{
		Text: runes, RunEnd: len(runes), Direction: di.DirectionLTR, Face: face,
		Size: fixed.I(shapingSize), Script: language.LookupScript(runes[0]),
	})
}

// faceFor returns nil if no font has the cluster.
func (f *Fonts) faceFor(style Font, runes []rune) *font.Face {
	visible := slices.DeleteFunc(slices.Clone(runes), isInvisible)
	own, latin := f.regular, f.latin
	if style.Bold {
		own, latin = f.bold, f.latinBold
	}
	switch {
	case len(visible) == 0:
		return latin()
	case prefersLatin(style, visible[0]) && covers(latin(), visible):
		return latin()
	case prefersSystem(style, visible[0]) && f.system.faceFor(visible[0]) != nil:
		return f.system.faceFor(visible[0])
	case typefaceOf(style).covers(visible):
		return own()
	case covers(latin(), visible):
		return latin()
	case covers(f.emoji(), visible):
		return f.emoji()
	}
	if face := f.system.faceFor(visible[0]); face != nil || len(visible) == 1 {
		return face
	}
	return f.faceFor(style, visible[:1])
}

func covers(face *font.Face, runes []rune) bool {
	return !slices.ContainsFunc(runes, func(r rune) bool {
		_, has := face.NominalGlyph(r)
		return !has
	})
}

func ems(length fixed.Int26_6) float32 { return float32(length) / 64 / shapingSize }
