package operators

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

var epoch = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)

func expect(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestManagingOperators(t *testing.T) {
	roster := Open(t.TempDir())
	expect(t, roster.Add(Operator{"見本 主任", Supervisor}, "２４６８０２４６"), nil)
	expect(t, roster.Add(Operator{"見本 二番", Dispatcher}, "24680246"), nil)
	expect(t, roster.Add(Operator{"見本　主任", Trainer}, "1234"), ErrExists)
	expect(t, roster.Add(Operator{"a\nb", Trainer}, "1234"), ErrBadName)
	expect(t, roster.Add(Operator{"a", "chief"}, "1234"), ErrBadRole)
	expect(t, roster.Add(Operator{"a", Trainer}, "12a4"), ErrBadPIN)
	expect(t, roster.Remove("a"), ErrUnknown)

	entries, _ := roster.read()
	stored, _ := os.ReadFile(roster.path)
	if entries[0].PIN == entries[1].PIN || strings.Contains(string(stored), "24680246") {
		t.Errorf("PINs are not salted and hashed: %s", stored)
	}
	expect(t, roster.SetRole("見本二番", Trainer), nil)
	expect(t, roster.Remove("見本 主任"), nil)
	if got, _ := roster.List(); !slices.Equal(got, []Operator{{"見本 二番", Trainer}}) {
		t.Errorf("got %v", got)
	}
}

func TestWrongPINsAreThrottledAcrossRestarts(t *testing.T) {
	dir := t.TempDir()
	expect(t, Open(dir).Add(Operator{"a", Supervisor}, "1190"), nil)
	try := func(after time.Duration, pin string, want error) {
		t.Helper()
		operator, err := Open(dir).Verify(epoch.Add(after), "a", pin)
		expect(t, err, want)
		if (operator.Role == Supervisor) != (want == nil) {
			t.Errorf("got %v with %v", operator, err)
		}
	}
	for range freeAttempts {
		try(0, "0000", ErrWrongPIN)
	}
	try(29*time.Second, "1190", WaitError{time.Second})
	try(30*time.Second, "0000", ErrWrongPIN)
	try(30*time.Second, "1190", WaitError{time.Minute})
	try(90*time.Second, "1190", nil)
	try(90*time.Second, "0000", ErrWrongPIN)
	try(90*time.Second, "1190", nil)
}

func TestADamagedFileIsReportedAndLeftAlone(t *testing.T) {
	roster := Open(t.TempDir())
	expect(t, os.WriteFile(roster.path, []byte("{"), 0o600), nil)
	err := roster.Add(Operator{"a", Trainer}, "1234")
	if stored, _ := os.ReadFile(roster.path); err == nil || string(stored) != "{" {
		t.Errorf("got %v, and the file holds %q", err, stored)
	}
}
