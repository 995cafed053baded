package storage

import (
	"errors"
	"strings"
	"testing"

	"hinomi/session"
)

func TestAReusedCallIDLeavesTwoWholeRecords(t *testing.T) {
	_, journal := threeCalls(t)
	ctx, refiled := t.Context(), session.RefiledID("a", newYear)
	before, err := journal.Call(ctx, "a")
	must(t, err)
	must(t, journal.Commit(ctx, played{id: "a", name: "別人 二郎", at: newYear.AddDate(0, 1, 0), said: []string{"後の話"}}.batch()))

	for id, absent := range map[string]string{"a": "秘密", refiled: "別人"} {
		events, err := journal.Events(ctx, id)
		must(t, err)
		for _, event := range events {
			if strings.Contains(string(event.Data), absent) {
				t.Errorf("%s has the other caller's %s", id, event.Data)
			}
		}
		must(t, journal.VerifyCall(ctx, id))
	}
	after, err := journal.Call(ctx, refiled)
	must(t, err)
	if len(after.Chat) != len(before.Chat) || !after.RangAt.Equal(before.RangAt) {
		t.Errorf("the first call is now %+v", after)
	}
	if ids := found(t, &journal.Reader, Filter{Words: "秘密"}); !strings.Contains(ids, refiled) {
		t.Errorf("a search for the first caller finds %q", ids)
	}
	_, err = journal.Verify(ctx, "")
	must(t, err)

	_, err = journal.Erase(ctx, newYear.AddDate(1, 0, 0), newYear.AddDate(0, 0, 10))
	must(t, err)
	if _, err := journal.Call(ctx, refiled); !errors.Is(err, ErrErased) {
		t.Errorf("the first call after its retention: %v", err)
	}
	_, err = journal.Call(ctx, "a")
	must(t, err)
	_, err = journal.Verify(ctx, "")
	must(t, err)
}

func TestRefilingHidesNoChange(t *testing.T) {
	_, journal := threeCalls(t)
	_, err := journal.writer().ExecContext(t.Context(), `UPDATE journal SET data = CAST('{}' AS BLOB) WHERE call_id = 'a' AND kind = 'heard'`)
	must(t, err)
	must(t, journal.Commit(t.Context(), played{id: "a", at: newYear.AddDate(0, 1, 0)}.batch()))
	if _, err := journal.Verify(t.Context(), ""); !errors.Is(err, ErrBroken) {
		t.Errorf("got %v", err)
	}
}
