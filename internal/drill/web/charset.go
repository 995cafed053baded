package web

import (
	"html"
	"net/http"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
)

// charset is that of a WAP2 page, by the name that HTTP and XML give it.
type charset string

const (
	unicodeText charset = "UTF-8"
	shiftJIS    charset = "Shift_JIS"

	// Each form carries this character. Its bytes show the charset of what comes back, which phones do not say.
	probe = "文"
)

var wap2Agent = regexp.MustCompile(`^(DoCoMo|KDDI-|SoftBank|Vodafone|J-PHONE|MOT-)|UP\.Browser|WILLCOM|DDIPOCKET`)

func isWAP2(r *http.Request) bool { return wap2Agent.MatchString(r.UserAgent()) }

// charsetFor returns the one that the URL names, or else the one that the phone asks for or is likely to read.
func charsetFor(r *http.Request) charset {
	for _, asked := range []string{r.URL.Query().Get("charset"), r.Header.Get("Accept-Charset")} {
		switch asked = strings.ToLower(asked); {
		case strings.Contains(asked, "utf-8"):
			return unicodeText
		case strings.Contains(asked, "jis"):
			return shiftJIS
		}
	}
	if isWAP2(r) {
		return shiftJIS
	}
	return unicodeText
}

// An old phone shows nothing for a character reference, so these give way to the twins that Shift_JIS has.
var twins = strings.NewReplacer("〜", "～", "−", "－", "—", "―", "–", "-", "·", "・", "\u00a0", " ")

// encode writes a page, without the characters that XML forbids.
func (c charset) encode(page string) []byte {
	page = strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\t' || r == 0xfffe || r == 0xffff {
			return -1
		}
		return r
	}, page)
	if c == shiftJIS {
		page, _ = encoding.HTMLEscapeUnsupported(japanese.ShiftJIS.NewEncoder()).String(twins.Replace(page)) // it escapes what would fail
	}
	return []byte(page)
}

// A browser sends a character that Shift_JIS lacks as a reference.
var reference = regexp.MustCompile(`&#\d{3,7};`)

// formText returns what was typed into a field. A carrier's pictograph becomes 〓.
func formText(r *http.Request, field string) string {
	text := r.PostFormValue(field)
	if r.PostFormValue("probe") != probe {
		text, _ = japanese.ShiftJIS.NewDecoder().String(text) // it replaces what would fail
		text = reference.ReplaceAllStringFunc(text, html.UnescapeString)
	}
	return strings.TrimSpace(strings.NewReplacer("\r\n", "\n", "\ufffd", "〓").Replace(strings.ToValidUTF8(text, "〓")))
}
