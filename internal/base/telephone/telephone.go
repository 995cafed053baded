// Package telephone converts telephone numbers between their national and global forms.
package telephone

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"hinomi/internal/base/phrase"
)

var (
	separators = regexp.MustCompile(`[\s()'\p{Pd}−ー]`)
	numberForm = regexp.MustCompile(`^\+?\d{6,20}$`)
)

// National writes a global number as it is dialled in Japan (TR-1065, table 3.2).
func National(number string) string {
	if rest, ours := strings.CutPrefix(number, "+81"); ours {
		return "0" + strings.TrimPrefix(rest, "0")
	} else if rest, global := strings.CutPrefix(number, "+"); global {
		return "010" + rest
	}
	return number
}

// Global writes a national number as a tel URI has it (RFC 3966).
func Global(number string) string {
	if rest, abroad := strings.CutPrefix(number, "010"); abroad {
		return "+" + rest
	} else if rest, national := strings.CutPrefix(number, "0"); national {
		return "+81" + rest
	}
	return number + ";phone-context=+81"
}

// Parse returns a number that someone has written in national form. A spreadsheet may have dropped its 0 or +.
func Parse(text string) (string, error) {
	number := separators.ReplaceAllString(norm.NFKC.String(text), "")
	switch {
	case !numberForm.MatchString(number):
		return "", phrase.Errorf("%q is not a telephone number", text)
	case len(number) >= 11 && strings.HasPrefix(number, "81"):
		number = "+" + number
	case number[0] != '+' && number[0] != '0':
		number = "0" + number
	}
	return National(number), nil
}
