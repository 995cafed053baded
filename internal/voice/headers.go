package voice

import (
	"bytes"
	"io"
	"mime"
	"mime/multipart"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// message is a request or a response.
type message interface {
	sip.Message
	Contact() *sip.ContactHeader
	ContentType() *sip.ContentTypeHeader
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

// values returns the items of every header with one of these names, which are its full and compact forms.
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

func supports(m sip.Message, option string) bool {
	return lists(m, option, "Supported", "k", "Require")
}

// bare returns a value without its parameters.
func bare(value string) string { return split(value, ';')[0] }

// parameter returns one without its quotes, or "".
func parameter(value, name string) string {
	for _, part := range split(value, ';')[1:] {
		if key, found, _ := strings.Cut(part, "="); strings.EqualFold(strings.TrimSpace(key), name) {
			return strings.Trim(found, ` "`)
		}
	}
	return ""
}

// sdpIn returns nil if there is none. It may stand in a multipart body, beside a location.
func sdpIn(m message) []byte {
	if len(bytes.TrimSpace(m.Body())) == 0 {
		return nil
	}
	if m.ContentType() == nil {
		return m.Body()
	}
	kind, parameters, _ := mime.ParseMediaType(m.ContentType().Value())
	if kind == "application/sdp" {
		return m.Body()
	}
	for parts := multipart.NewReader(bytes.NewReader(m.Body()), parameters["boundary"]); ; {
		part, err := parts.NextPart()
		if err != nil {
			return nil
		}
		if strings.EqualFold(bare(part.Header.Get("Content-Type")), "application/sdp") {
			body, _ := io.ReadAll(part) // what is cut short fails as SDP
			return body
		}
	}
}
