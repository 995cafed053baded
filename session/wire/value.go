package wire

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"hinomi/internal/base/phrase"
)

// value is a JSON value of a type that we cannot rely on. It is empty for a missing field.
type value json.RawMessage

// object holds fields under their lower-case names.
type object map[string]value

// get returns the first of the named fields that holds something.
func (o object) get(names ...string) value {
	for _, name := range names {
		if v := o[strings.ToLower(name)]; !v.empty() {
			return v
		}
	}
	return nil
}

// readObject returns the fields before the fault as well, so that a broken request can be answered.
func readObject(decoder *json.Decoder) (object, error) {
	fields := object{}
	if token, err := decoder.Token(); err != nil || token != json.Delim('{') {
		return fields, phrase.New("not an object")
	}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return fields, err
		}
		name, _ := token.(string)
		var raw json.RawMessage
		if err := decoder.Decode(&raw); err != nil {
			return fields, err
		}
		fields[strings.ToLower(name)] = value(raw)
	}
	_, err := decoder.Token()
	return fields, err
}

func (v value) empty() bool { return len(v) == 0 || string(v) == "null" || string(v) == `""` }

// text returns a string's content and any other value as it was written.
func (v value) text() string {
	if v.empty() {
		return ""
	}
	var text string
	if json.Unmarshal(v, &text) != nil {
		return string(v)
	}
	return text
}

func (v value) trimmed() string { return strings.TrimSpace(v.text()) }

// word folds width and letter case, for enumerations and numbers.
func (v value) word() string { return strings.ToLower(width.Fold.String(v.trimmed())) }

func (v value) number() (float64, bool) {
	number, err := strconv.ParseFloat(v.word(), 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, false
	}
	return number, true
}

func (v value) flag() (on, known bool) {
	if number, ok := v.number(); ok {
		return number == 1, number == 0 || number == 1
	}
	word := v.word()
	return word == "true", word == "true" || word == "false"
}

// object also reads an object that was sent as a string of JSON.
func (v value) object() object {
	fields, _ := readObject(json.NewDecoder(strings.NewReader(v.text())))
	return fields
}

// list reads a lone value as a list of one.
func (v value) list() []value {
	if v.empty() {
		return nil
	}
	var raws []json.RawMessage
	if !bytes.HasPrefix(v, []byte("[")) || json.Unmarshal(v, &raws) != nil {
		return []value{v}
	}
	var values []value
	for _, raw := range raws {
		if !value(raw).empty() {
			values = append(values, value(raw))
		}
	}
	return values
}

// guesses collects what a frame's reader had to do without.
type guesses []Guess

func (g *guesses) add(field string, found value) {
	const most = 20
	if len(*g) < most {
		*g = append(*g, Guess{field, excerpt(found.text())})
	}
}

// oneOf reads an enumeration, falling back with a guess.
func oneOf[T ~string](g *guesses, field string, found value, fallback T, allowed ...T) T {
	for _, candidate := range allowed {
		if strings.ReplaceAll(found.word(), "_", "-") == string(candidate) {
			return candidate
		}
	}
	g.add(field, found)
	return fallback
}

func (g *guesses) flag(field string, found value, fallback bool) bool {
	on, known := found.flag()
	if !known {
		g.add(field, found)
		return fallback
	}
	return on
}

func excerpt(text string) string {
	const most = 80
	count := 0
	for at := range text {
		count++
		if count > most {
			return text[:at] + "…"
		}
	}
	return text
}
