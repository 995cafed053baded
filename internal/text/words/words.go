// Package words says what is known of a call in plain Japanese or English, for the screen and
// for records alike. The English is model-written.
package words

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/session/wire"
)

// Lang is the dispatcher's language. Any value but English is Japanese.
type Lang string

// The languages of the screen.
const (
	Japanese Lang = "ja"
	English  Lang = "en"
)

// T picks one wording of the two.
func (l Lang) T(japanese, english string) string {
	if l == English {
		return english
	}
	return japanese
}

// Why words an error.
func (l Lang) Why(err error) string {
	if l == English {
		return err.Error()
	}
	return phrase.Japanese(err)
}

// Reword words English text that was an error once, or that is in the catalogue for another reason.
func (l Lang) Reword(english string) string {
	if l == English || english == "" {
		return english
	}
	return phrase.Translate(english)
}

// Writer returns one that rewords each line of English that is written to it, and passes it on.
func (l Lang) Writer(to io.Writer) io.Writer { return rewording{l, to} }

type rewording struct {
	Lang
	to io.Writer
}

func (r rewording) Write(english []byte) (int, error) {
	_, err := io.WriteString(r.to, r.Reword(string(english)))
	return len(english), err
}

// Fact is a value with its label.
type Fact struct {
	Urgent       bool
	Label, Value string
	Note         string // a remark under the value
}

// Aside puts text in brackets, unless it is empty.
func Aside(text string) string {
	if text == "" {
		return ""
	}
	return "(" + text + ")"
}

// Join joins the parts that are not empty.
func Join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), "  ")
}

// Clock returns the time of day in JST, whatever the machine's zone.
func Clock(at time.Time) string { return at.In(wire.JST()).Format(time.TimeOnly) }

// DateTime returns the date and time in JST.
func DateTime(at time.Time) string { return at.In(wire.JST()).Format(time.DateTime) }

// When returns hours and minutes, with the date if that is not today's.
func When(at, now time.Time) string {
	at = at.In(wire.JST())
	if at.Format(time.DateOnly) == now.In(wire.JST()).Format(time.DateOnly) {
		return at.Format("15:04")
	}
	return at.Format("1/2 15:04")
}

// Elapsed returns a duration as a stopwatch shows it.
func Elapsed(duration time.Duration) string {
	seconds := int(max(0, duration.Seconds()))
	if seconds >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	}
	return fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
}

// Ago says how long before now something was.
func (l Lang) Ago(at, now time.Time) string {
	switch age := max(0, now.Sub(at)); {
	case age < time.Minute:
		return fmt.Sprintf(l.T("%d 秒前", "%d s ago"), int(age.Seconds()))
	case age < 2*time.Hour:
		return fmt.Sprintf(l.T("%d 分前", "%d min ago"), int(age.Minutes()))
	default:
		return fmt.Sprintf(l.T("%d 時間前", "%d h ago"), int(age.Hours()))
	}
}
