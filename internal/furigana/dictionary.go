package furigana

import (
	"runtime/debug"
	"strings"
	"sync"

	"github.com/ikawaha/kagome-dict/ipa"
	"github.com/ikawaha/kagome/v2/tokenizer"

	"hinomi/internal/textfold"
	"hinomi/session/wire"
)

type dictionary struct {
	tokenizer *tokenizer.Tokenizer
	readings  string  // of all entries, end to end
	ends      []int32 // of each entry's reading
}

// Load reads the dictionary, which takes a second or two. Call it on a goroutine of its own.
func (r *Reader) Load() { r.dictionary.Store(loadDictionary()) }

// loadDictionary keeps only the readings of the dictionary's features, which are most of its memory.
var loadDictionary = sync.OnceValue(func() *dictionary {
	entries := ipa.Dict()
	d := &dictionary{ends: make([]int32, len(entries.Contents)+1)}
	var readings strings.Builder
	for id, features := range entries.Contents {
		if column := ipa.Reading - len(entries.POSTable.POSs[id]); column >= 0 && column < len(features) {
			readings.WriteString(features[column])
		}
		d.ends[id+1] = int32(readings.Len())
	}
	d.readings, entries.Contents = strings.Clone(readings.String()), nil
	var err error
	if d.tokenizer, err = tokenizer.New(entries, tokenizer.OmitBosEos()); err != nil {
		panic("furigana: the embedded dictionary is damaged: " + err.Error())
	}
	debug.FreeOSMemory()
	return d
})

// words returns the words that hold kanji, by byte offset. A nil dictionary knows none.
func (d *dictionary) words(text string) map[int]wire.Span {
	if d == nil {
		return nil
	}
	words := map[int]wire.Span{}
	for _, token := range d.tokenizer.Tokenize(text) {
		if !strings.ContainsFunc(token.Surface, textfold.IsKanji) {
			continue
		}
		word := wire.Span{Base: token.Surface}
		if token.Class == tokenizer.KNOWN {
			word.Reading = textfold.Hiragana(d.readings[d.ends[token.ID]:d.ends[token.ID+1]])
		}
		words[token.Position] = word
	}
	return words
}
