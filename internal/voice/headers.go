package voice

import (
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// newParser returns sipgo's parser, with every header left as text but for the three that frame a message.
// Its own types refuse some legal forms and rewrite others, and what we echo must come back unchanged.
func newParser() *sip.Parser {
	parsers := map[string]sip.HeaderParser{}
	for _, name := range []string{"content-length", "l", "cseq", "call-id", "i"} {
		parsers[name] = sip.DefaultHeadersParser()[name]
	}
	for compact, name := range map[string]string{
		"v": "Via", "f": "From", "t": "To", "m": "Contact", "c": "Content-Type", "k": "Supported", "x": "Session-Expires",
	} {
		parsers[compact] = func(_ []byte, value string) (sip.Header, error) { return sip.NewHeader(name, value), nil }
		parsers[strings.ToLower(name)] = parsers[compact] // sipgo looks some compact names up by their full ones
	}
	return sip.NewParser(sip.WithHeadersParsers(parsers))
}

// split divides text at a separator that stands outside quotes and angle brackets.
func split(text string, separator rune) (parts []string) {
	quoted := false
	bracketed := false
	escaped := false
	start := 0
	for i, c := range text {
		switch {
		case escaped:
			escaped = false
		case quoted && c == '\\':
			escaped = true
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '<' || c == '>':
			bracketed = c == '<'
		case c == separator && !bracketed:
			parts = append(parts, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}

// whole returns the first header of this name as it came, or "".
func whole(m sip.Message, name string) string {
	if headers := m.GetHeaders(name); len(headers) > 0 {
		return headers[0].Value()
	}
	return ""
}

// values returns the items of every header with one of these names.
func values(m sip.Message, names ...string) (all []string) {
	for _, name := range names {
		for _, header := range m.GetHeaders(name) {
			all = append(all, split(header.Value(), ',')...)
		}
	}
	return slices.DeleteFunc(all, func(value string) bool { return value == "" })
}

func firstValue(m sip.Message, names ...string) string { return append(values(m, names...), "")[0] }

func lists(m sip.Message, token string, names ...string) bool {
	return slices.ContainsFunc(values(m, names...), func(value string) bool { return strings.EqualFold(value, token) })
}

func supports(m sip.Message, option string) bool { return lists(m, option, "Supported", "Require") }

// bare returns a value without its parameters.
func bare(value string) string { return split(value, ';')[0] }

// lookUp returns a parameter without its quotes, and whether it is there.
func lookUp(value, name string) (found string, has bool) {
	for _, part := range split(value, ';')[1:] {
		if key, found, _ := strings.Cut(part, "="); strings.EqualFold(strings.TrimSpace(key), name) {
			return strings.Trim(found, " \t\""), true
		}
	}
	return "", false
}

// parameter returns one without its quotes, or "".
func parameter(value, name string) string {
	found, _ := lookUp(value, name)
	return found
}

// tagOf returns that of From or To, or "".
func tagOf(m sip.Message, name string) string { return parameter(whole(m, name), "tag") }

// uriIn returns the URI of an address. One without angle brackets keeps what follows it, as that may be its own parameters.
func uriIn(value string) (uri string, bracketed bool) {
	head := bare(value)
	if open := strings.LastIndex(head, "<"); open >= 0 && strings.HasSuffix(head, ">") {
		return strings.TrimSpace(head[open+1 : len(head)-1]), true
	}
	return strings.TrimSpace(value)[strings.LastIndexAny(head, " \t\"")+1:], false
}

// targetIn returns the URI of a Contact or a From, without the header's parameters (RFC 3261, 20.10).
func targetIn(value string) string {
	uri, bracketed := uriIn(value)
	if !bracketed {
		return bare(uri)
	}
	return uri
}
