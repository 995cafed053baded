// Package period reads dates as people in Japan write them.
package period

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

// The reasons for which a period is refused.
var (
	ErrBadDate  = phrase.New("write a date as 2026-04-01, or a month or year as 2026-04 or 2026")
	ErrReversed = phrase.New("the period ends before it starts")
)

var (
	spelt   = regexp.MustCompile(`^(?:(\d{4})|(?:r|令和)(\d{1,2}))(?:[-/.年](\d{1,2})(?:[-/.月](\d{1,2}))?)?[年月日]?$`)
	compact = regexp.MustCompile(`^(\d{4})()(\d\d)(\d\d)$`)
	tidier  = strings.NewReplacer(" ", "", "ー", "-", "−", "-", "‐", "-", "・", "/", "。", ".", "元年", "1年")
)

// Parse returns the time from the start of first until the end of last, in JST. Each is a day, a
// month or a year; an empty one leaves that side open, as a zero time.
func Parse(first, last string) (from, until time.Time, err error) {
	from, _, err = span(first)
	if err != nil {
		return from, until, err
	}
	_, until, err = span(last)
	if err == nil && !until.IsZero() && !until.After(from) {
		err = ErrReversed
	}
	return from, until, err
}

func span(text string) (start, end time.Time, err error) {
	tidy := tidier.Replace(textfold.Fold(strings.TrimSpace(text)))
	if tidy == "" {
		return start, end, nil
	}
	parts := spelt.FindStringSubmatch(tidy)
	if parts == nil {
		parts = compact.FindStringSubmatch(tidy)
	}
	refusal := phrase.Errorf("%q: %w", textfold.OneLine(text, 30), ErrBadDate)
	if parts == nil {
		return start, end, refusal
	}
	number := func(index, otherwise int) int {
		if value, err := strconv.Atoi(parts[index]); err == nil {
			return value
		}
		return otherwise
	}
	const beforeReiwa = 2018
	month := time.Month(number(3, 1))
	day := number(4, 1)
	start = time.Date(number(1, beforeReiwa+number(2, 0)), month, day, 0, 0, 0, 0, wire.JST())
	switch {
	case start.Month() != month || start.Day() != day:
		return start, end, refusal
	case parts[4] != "":
		return start, start.AddDate(0, 0, 1), nil
	case parts[3] != "":
		return start, start.AddDate(0, 1, 0), nil
	}
	return start, start.AddDate(1, 0, 0), nil
}
