package wire

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// headerFields stand only in a frame's own object, so one of them ends any value that was left open.
var headerFields = strings.Fields(`CSeq To From Call-ID Date Session-ID Via Status Call-Mode Call-Test Secure-Call Rescuee Rescuer
	Request-Service Referred-By Refer-Memo Language Locations User-Agent Caller Message-ID Content-Type Body Options`)

// nextField matches the start of an object's next member, with or without the comma before it.
var nextField = regexp.MustCompile(`^[\s,]*"([A-Za-z][\w-]{0,40})"\s*:`)

// mender reads text that was meant to be a JSON frame, and writes the JSON that was most likely meant.
// It knows what comes of building JSON by hand: raw line breaks, backslashes and quotes in strings,
// commas and brackets too many or too few, and an end that is cut off.
type mender struct {
	rest     []byte
	cutShort bool // the text ended inside a value
}

// mend returns a frame's tag and fields. Of a field that stands twice it keeps the first.
func mend(raw []byte) (tag Tag, fields object, cutShort bool) {
	before, rest, found := bytes.Cut(raw, []byte("{"))
	if !found {
		return "", object{}, true
	}
	tag = Tag(strings.ToLower(strings.Trim(string(before), "[\"', \t\r\n")))
	m := mender{rest: rest}
	fields = object{}
	closed := false
	for m.skip(" \t\r\n,") {
		name, isField := m.field()
		if !isField {
			closed = closed || m.rest[0] == '}'
			m.skipJunk()
			continue
		}
		found := m.value(1, '}')
		name = strings.ToLower(name)
		if fields[name] == nil {
			fields[name] = found
		}
		closed = false
	}
	return tag, fields, m.cutShort || !closed
}

// peekField returns the name of the member that comes next, and the length of that name with its punctuation.
func (m *mender) peekField() (name string, length int) {
	const reach = 256
	match := nextField.FindSubmatch(m.rest[:min(len(m.rest), reach)])
	if match == nil {
		return "", 0
	}
	return string(match[1]), len(match[0])
}

func (m *mender) field() (name string, found bool) {
	if !m.skip(" \t\r\n,") || m.rest[0] != '"' {
		return "", false
	}
	name, length := m.peekField()
	m.rest = m.rest[length:]
	return name, length > 0
}

// skip passes over any of chars, and reports whether text is left.
func (m *mender) skip(chars string) bool {
	m.rest = bytes.TrimLeft(m.rest, chars)
	return len(m.rest) > 0
}

func (m *mender) skipJunk() { m.rest = m.rest[min(1, len(m.rest)):] }

// value reads a value at this depth, inside the bracket that closer would end.
func (m *mender) value(depth int, closer byte) value {
	switch {
	case !m.skip(" \t\r\n"):
		m.cutShort = true
	case m.rest[0] == '"':
		return m.text(closer)
	case depth >= maxDepth-1:
		m.skip("[{")
	case m.rest[0] == '{':
		return m.object(depth + 1)
	case m.rest[0] == '[':
		return m.array(depth + 1)
	default:
		return m.bare()
	}
	return value("null")
}

// ends reports whether the bracket that is open ends here, and takes its closer if that is there.
func (m *mender) ends(closer byte) bool {
	if !m.skip(" \t\r\n,") {
		m.cutShort = true
		return true
	}
	if m.rest[0] == closer {
		m.skipJunk()
		return true
	}
	if m.rest[0] != '"' {
		return m.rest[0] == '}' || m.rest[0] == ']'
	}
	name, _ := m.peekField()
	return slices.Contains(headerFields, name) || closer == ']' && name != ""
}

func (m *mender) object(depth int) value {
	m.skipJunk()
	var members [][]byte
	for !m.ends('}') {
		if name, isField := m.field(); isField {
			members = append(members, slices.Concat(compact(name), []byte(":"), []byte(m.value(depth, '}'))))
		} else {
			m.skipJunk()
		}
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}"))
}

func (m *mender) array(depth int) value {
	m.skipJunk()
	var elements [][]byte
	for !m.ends(']') {
		elements = append(elements, m.value(depth, ']'))
	}
	return slices.Concat([]byte("["), bytes.Join(elements, []byte(",")), []byte("]"))
}

// bare reads a number or a literal. Anything else without quotes is taken for a string.
func (m *mender) bare() value {
	end := bytes.IndexAny(m.rest, ",}]\"\n")
	if end < 0 {
		m.rest, m.cutShort = nil, true
		return value("null") // the start of a number is another number
	}
	word := bytes.TrimSpace(m.rest[:end])
	m.rest = m.rest[end:]
	if json.Valid(word) {
		return word
	}
	return compact(string(word))
}

// text reads a string. A quote ends it only where the frame's structure goes on after it.
func (m *mender) text(closer byte) value {
	m.skipJunk()
	out := []byte{'"'}
	for len(m.rest) > 0 {
		if m.rest[0] == '"' && m.goesOn(m.rest[1:], closer) {
			m.skipJunk()
			return append(out, '"')
		}
		length := escapeLength(m.rest)
		escaped := length > 0 && (m.rest[1] != '"' || !m.endsInBackslash(closer))
		if !escaped {
			_, length = utf8.DecodeRune(m.rest)
		}
		if !escaped && (m.rest[0] < ' ' || m.rest[0] == '"' || m.rest[0] == '\\') {
			quoted := compact(string(m.rest[:1]))
			out = append(out, quoted[1:len(quoted)-1]...)
		} else {
			out = append(out, m.rest[:length]...)
		}
		m.rest = m.rest[length:]
	}
	m.cutShort = true
	return append(out, '"')
}

// endsInBackslash reports whether the \" that comes next is a raw backslash at the end of its string.
func (m *mender) endsInBackslash(closer byte) bool {
	after := m.rest[2:]
	return !bytes.HasPrefix(after, []byte(`"`)) && m.goesOn(after, closer)
}

// goesOn reports whether after, which follows a quote, is structure and not more of the string.
func (m *mender) goesOn(after []byte, closer byte) bool {
	const reach = 256
	after = after[:min(len(after), reach)]
	spaced := bytes.TrimLeft(after, " \t\r\n")
	unclosed := bytes.TrimLeft(after, " \t\r\n,}]")
	closes := bytes.ContainsAny(after[:len(after)-len(unclosed)], "}]")
	switch {
	case len(unclosed) == 0, nextField.Match(unclosed):
		return true
	case closes:
		return unclosed[0] == '{' || unclosed[0] == '[' || unclosed[0] == '"'
	}
	return closer == ']' && spaced[0] == ','
}

// escapeLength returns the length of the JSON escape at the start of text, or 0.
func escapeLength(text []byte) int {
	switch {
	case len(text) < 2 || text[0] != '\\':
		return 0
	case strings.IndexByte(`"\/bfnrt`, text[1]) >= 0:
		return 2
	case text[1] == 'u' && len(text) >= 6 && len(bytes.Trim(text[2:6], "0123456789abcdefABCDEF")) == 0:
		return 6
	}
	return 0
}
