package rules

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// SeriesDomain ends the Call-IDs of the acceptance test, which breaks some rules on purpose.
const SeriesDomain = ".acceptance.invalid"

// Frame is one that has crossed the link between a Callee and a terminal.
type Frame struct {
	Number     int // from 1; the zero Frame stands for none
	At         time.Time
	ByTerminal bool
	Raw        []byte

	tag    string // empty if the envelope is malformed
	fields object
}

// Read takes a frame's envelope apart.
func Read(number int, at time.Time, byTerminal bool, raw []byte) Frame {
	f := Frame{Number: number, At: at, ByTerminal: byTerminal, Raw: raw}
	var envelope []value
	if json.Unmarshal(bytes.TrimPrefix(raw, []byte("\ufeff")), &envelope) == nil && len(envelope) == 2 && envelope[1].object() != nil {
		f.tag = envelope[0].text()
		f.fields = envelope[1].object()
	}
	return f
}

// Text returns a field that is a string, or "".
func (f Frame) Text(name string) string { return f.fields[name].text() }

// Has reports whether a field holds anything but an empty string or list.
func (f Frame) Has(name string) bool { return !f.fields[name].isEmpty() }

// IsRequest reports whether it is a request with one of the methods, or with any if none is given.
func (f Frame) IsRequest(methods ...string) bool {
	return f.tag == "request" && (len(methods) == 0 || slices.Contains(methods, f.method()))
}

// Code returns a response's status code, or 0.
func (f Frame) Code() int {
	digits, _, _ := strings.Cut(f.Text("Status"), " ")
	code, _ := strconv.Atoi(digits)
	if f.tag != "response" {
		return 0
	}
	return code
}

// Answers reports whether it is a response to a request.
func (f Frame) Answers(request Frame) bool {
	return f.tag == "response" && f.ByTerminal != request.ByTerminal && f.transaction() == request.transaction()
}

// Sequence returns the number in its CSeq.
func (f Frame) Sequence() uint64 {
	digits, _, _ := strings.Cut(f.Text("CSeq"), " ")
	number, _ := strconv.ParseUint(digits, 10, 64)
	return number
}

func (f Frame) method() string {
	_, method, _ := strings.Cut(f.Text("CSeq"), " ")
	return strings.ToUpper(strings.TrimSpace(method))
}

// transaction is what a request and its responses share.
type transaction struct {
	callID, method string
	sequence       uint64
}

func (f Frame) transaction() transaction {
	return transaction{f.Text("Call-ID"), f.method(), f.Sequence()}
}

// value is a JSON value of any type. It is nil for a missing field.
type value []byte

// object holds fields under their exact names.
type object map[string]value

// UnmarshalJSON keeps the value as it is written.
func (v *value) UnmarshalJSON(raw []byte) error {
	*v = bytes.Clone(raw)
	return nil
}

func decoded[T any](v value) (result T, ok bool) {
	err := json.Unmarshal(v, &result)
	return result, err == nil && string(v) != "null"
}

func (v value) text() string {
	text, _ := decoded[string](v)
	return text
}

func (v value) object() object {
	fields, _ := decoded[object](v)
	return fields
}

func (v value) list() []value {
	entries, _ := decoded[[]value](v)
	return entries
}

func (v value) isEmpty() bool {
	entries, isList := decoded[[]value](v)
	return v == nil || string(v) == `""` || string(v) == "null" || isList && len(entries) == 0
}

// equals compares by meaning, whatever the order of the keys and the spaces between them.
func (v value) equals(other value) bool {
	if fields := v.object(); fields != nil {
		others := other.object()
		for name, field := range fields {
			if !field.equals(others[name]) {
				return false
			}
		}
		return len(fields) == len(others)
	}
	if entries, isList := decoded[[]value](v); isList {
		others, bothLists := decoded[[]value](other)
		return bothLists && slices.EqualFunc(entries, others, value.equals)
	}
	return bytes.Equal(v, other) || v.text() != "" && v.text() == other.text()
}

// form says whether a value is as the specification wants it.
type form func(value) bool

func is[T any](v value) bool {
	_, ok := decoded[T](v)
	return ok
}

func oneOf(allowed ...string) form {
	return func(v value) bool { return slices.Contains(allowed, v.text()) }
}

// upTo is a string of so many characters at most.
func upTo(length int) form {
	return func(v value) bool { return is[string](v) && utf8.RuneCountInString(v.text()) <= length }
}

func filled(rest form) form { return func(v value) bool { return !v.isEmpty() && rest(v) } }

// optional lets a field be missing or empty (6).
func optional(present form) form {
	return func(v value) bool { return v == nil || string(v) == `""` || present(v) }
}

func listOf(entry form) form {
	return func(v value) bool {
		return is[[]value](v) && !slices.ContainsFunc(v.list(), func(e value) bool { return !entry(e) })
	}
}
