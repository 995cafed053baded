package furigana

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/ikawaha/kagome-dict/dict"
	"github.com/ikawaha/kagome-dict/ipa"
	"github.com/ikawaha/kagome/v2/tokenizer"

	"hinomi/internal/base/memory"
	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

type dictionary struct {
	tokenizer        *tokenizer.Tokenizer
	readings, lemmas column
}

// column holds one feature of every entry, in far less memory than a string each.
type column struct {
	text []uint16 // all of them, end to end, in UTF-16
	ends []int32  // of each entry's
}

func (c column) at(id int) string { return string(utf16.Decode(c.text[c.ends[id]:c.ends[id+1]])) }

func readColumn(entries *dict.Dict, feature int, wanted func(id int) bool) column {
	var text []uint16
	ends := make([]int32, len(entries.Contents)+1)
	for id, features := range entries.Contents {
		if index := feature - len(entries.POSTable.POSs[id]); index >= 0 && index < len(features) && wanted(id) {
			text = append(text, utf16.Encode([]rune(features[index]))...)
		}
		ends[id+1] = int32(len(text))
	}
	return column{slices.Clone(text), ends}
}

// Load reads the dictionary, which takes a second or two.
func (r *Reader) Load() { r.dictionary.Store(loadDictionary()) }

// StartLoading is Load on a goroutine of its own.
func (r *Reader) StartLoading() {
	r.wanted.Store(true)
	go r.Load()
}

// loadDictionary keeps only the readings and the inflected words' lemmas. The other features are most of its memory.
var loadDictionary = sync.OnceValue(func() *dictionary {
	entries := ipa.Dict()
	inflects := func(id int) bool {
		class := entries.POSTable.NameList[entries.POSTable.POSs[id][0]]
		return class == "動詞" || class == "形容詞"
	}
	d := &dictionary{
		readings: readColumn(entries, ipa.Reading, func(int) bool { return true }),
		lemmas:   readColumn(entries, ipa.BaseForm, inflects),
	}
	entries.Contents, entries.POSTable = nil, dict.POSTable{} // the tokenizer needs neither to cut a text
	var err error
	d.tokenizer, err = tokenizer.New(entries, tokenizer.OmitBosEos())
	if err != nil {
		panic("furigana: the embedded dictionary is damaged: " + err.Error())
	}
	memory.Release()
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
			word.Reading = textfold.Hiragana(d.readings.at(token.ID))
		}
		words[token.Position] = word
	}
	return words
}

// Word is one word of a text.
type Word struct {
	Surface string
	Reading string // in hiragana, or "" if the word is unknown
	Lemma   string // the dictionary form of a verb or an adjective, or ""
}

// Split cuts a text into words, whose surfaces add up to it. It waits for a dictionary that is
// being loaded, and returns nil if none has been asked for.
func (r *Reader) Split(text string) (words []Word) {
	if r.wanted.Load() {
		r.Load()
	}
	d := r.dictionary.Load()
	if d == nil {
		return nil
	}
	for _, token := range d.tokenizer.Tokenize(text) {
		word := Word{Surface: token.Surface}
		if token.Class == tokenizer.KNOWN {
			word.Reading = textfold.Hiragana(d.readings.at(token.ID))
			word.Lemma = d.lemmas.at(token.ID)
		}
		words = append(words, word)
	}
	return words
}
