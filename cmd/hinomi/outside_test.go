package main

import (
	"strings"
	"testing"
	"time"

	"hinomi/internal/testkit"
	"hinomi/internal/testkit/fixture"
)

func TestQuakeReplayGivesAVerdictForEachFile(t *testing.T) {
	testkit.Isolate(t)
	at := time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	warning, cancellation := testkit.WriteFile(t, "a.xml", fixture.EarlyWarning(at, "通常", 1, "6-")), testkit.WriteFile(t, "b.xml", fixture.EarlyWarning(at.Add(time.Second), "通常", 1, ""))
	for region, want := range map[string]string{"999": "alarm duplicate cancel ignored", "架空県南部": "alarm duplicate cancel ignored", "998": "ignored duplicate ignored ignored"} {
		output, code := hinomi(t, "quake", "replay", "--region", region, warning, warning, cancellation, testkit.WriteFile(t, "c.xml", []byte("<a/>")))
		var verdicts []string
		for line := range strings.Lines(output) {
			if strings.Contains(line, ".xml") {
				verdicts = append(verdicts, strings.Fields(line)[0])
			}
		}
		if strings.Join(verdicts, " ") != want || code != 0 {
			t.Errorf("%s: %s", region, output)
		}
	}
}

func TestSitesAreAddedListedAndRemovedAndABadFileChangesNothing(t *testing.T) {
	testkit.Isolate(t)
	table, listing := testkit.WriteFile(t, "a.csv", []byte("elin,building\n0300000500,見本ビル\n")), testkit.WriteFile(t, "b.txt", []byte("0 Mihon Rd,03,00000501\n"))
	for _, step := range []struct {
		args []string
		want string
	}{
		{[]string{"import", table}, "table: 1."},
		{[]string{"import", listing, "--expiry", "1"}, "from 2 to 2880"},
		{[]string{"import", listing, "--expiry", "30"}, "table: 2."},
		{[]string{"import", "--replace", testkit.WriteFile(t, "c.csv", []byte("elin,building\nx,y\n"))}, "line 2"},
		{[]string{"remove", "03-0000-0500"}, "table: 1."},
		{[]string{"list", "--lang", "en"}, "0300000501  0 Mihon Rd  No coordinates  30 min\n"},
	} {
		if output, _ := hinomi(t, append([]string{"sites", "--lang", "en"}, step.args...)...); !strings.Contains(output, step.want) {
			t.Errorf("%q: %s", step.args, output)
		}
	}
}
