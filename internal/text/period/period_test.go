package period

import (
	"errors"
	"testing"
	"time"
)

func TestParse(t *testing.T) {
	const day = "2026-04-01T00:00:00+09:00 2026-04-02T00:00:00+09:00"
	for text, want := range map[string]string{
		"2026-04-01": day, "2026/4/1": day, "２０２６年４月１日": day, "20260401": day, "R8.4.1": day, "令和8年4月1日": day,
		"2026年12月": "2026-12-01T00:00:00+09:00 2027-01-01T00:00:00+09:00", "令和元年": "2019-01-01T00:00:00+09:00 2020-01-01T00:00:00+09:00",
	} {
		if from, until, err := Parse(text, text); err != nil || from.Format(time.RFC3339)+" "+until.Format(time.RFC3339) != want {
			t.Errorf("%s: %v, %v, %v", text, from, until, err)
		}
	}
	for _, text := range []string{"01/02/2026", "2026-02-30", "26-4-1", "2026-13", "today"} {
		if _, _, err := Parse(text, ""); !errors.Is(err, ErrBadDate) {
			t.Errorf("%s: %v", text, err)
		}
	}
	if _, _, err := Parse("2026-04-02", "2026-04-01"); !errors.Is(err, ErrReversed) {
		t.Errorf("got %v", err)
	}
}

func FuzzPeriod(f *testing.F) {
	f.Add("2026-04-01", "令和8年5月")
	f.Add("２０２６", "20260401")
	f.Fuzz(func(t *testing.T, first, last string) {
		if from, until, err := Parse(first, last); err == nil && !until.IsZero() && !from.Before(until) {
			t.Errorf("from %v until %v", from, until)
		}
	})
}
