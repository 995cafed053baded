//go:build linux

package windowtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/drill/town"
	"hinomi/internal/gateway"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/testkit"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
)

// ground is the map files that a desk imports, and a place on them.
type ground struct {
	files, municipality, address string
	at                           wire.Point
}

// mapFiles returns the published files of Yaizu, if they are beside the project, and otherwise the drill town's.
func mapFiles(t *testing.T) ground {
	dir, public := t.TempDir(), "../../../../shared/data/"
	if _, err := os.Stat(public); err != nil {
		t.Log("the public map files are not here, so the drill town stands in")
		must(t, town.Install(t.Context(), dir, t.TempDir()))
		return ground{dir, "見本市", "さくら町", wire.Point{Latitude: 33.2041, Longitude: 136.6023}}
	}
	for _, name := range []string{"japan/municipalities.topojson", "field/polygons/yaizu.geojson"} {
		content, err := os.ReadFile(public + name)
		must(t, err)
		must(t, os.WriteFile(filepath.Join(dir, filepath.Base(name)), content, 0o600))
	}
	return ground{dir, "焼津", "焼津市石津中町", wire.Point{Latitude: 34.84223, Longitude: 138.324864}}
}

// paste puts text into the field that has the cursor, and returns once the window has taken it.
func paste(t *testing.T, text string) {
	holder := exec.CommandContext(t.Context(), "xclip", "-selection", "clipboard", "-quiet", "-loops", "1")
	holder.Stdin = strings.NewReader(text)
	var said transcript
	holder.Stderr = &said
	must(t, holder.Start())
	eventually(t, "clipboard", func() bool { return strings.Contains(said.String(), "Waiting") })
	taken := make(chan error, 1)
	go func() { taken <- holder.Wait() }()
	eventually(t, "field to paste into", func() bool {
		xdotool(t, "key ctrl+v")
		select {
		case err := <-taken:
			must(t, err)
			return true
		case <-time.After(3 * time.Second):
			return false
		}
	})
}

// pressUntil repeats a key that does no harm when it is early or late.
func pressUntil(t *testing.T, key, what string, holds func() bool) {
	t.Helper()
	eventually(t, what, func() bool {
		if !holds() {
			xdotool(t, "key "+key+" sleep 0.5")
		}
		return holds()
	})
}

func matches(pattern string) func() bool {
	return func() bool {
		found, _ := filepath.Glob(pattern)
		return len(found) > 0
	}
}

func awaitSetting(t *testing.T, what string, holds func(config.Config) bool) {
	t.Helper()
	eventually(t, what, func() bool {
		settings, err := config.Load("")
		return err == nil && holds(settings)
	})
}

// installPrinter stands in for the system's viewer, and returns the file into which it writes a PDF's text.
func installPrinter(t *testing.T) string {
	dir := t.TempDir()
	paper := filepath.Join(dir, "paper")
	script := "#!/bin/sh\npdftotext \"${1#file://}\" " + paper + ".new && mv " + paper + ".new " + paper + "\n"
	must(t, os.WriteFile(filepath.Join(dir, "xdg-open"), []byte(script), 0o700))
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	return paper
}

// takeCall answers a call from the ground, and waits for its address to be found.
func (n network) takeCall(uid string, on ground) string {
	p := phone{network: n}
	n.await("desk", func() bool { return n.Desks("mihon") == 1 })
	n.Do(func() {
		caller := fixture.ChestPain().Caller
		caller.UID = uid
		p.Phone, _ = n.Register("mihon", gateway.User{Profile: caller})
		p.SetOnline(true)
		_ = p.Dial(gateway.Request{Service: wire.Ambulance, Locations: []wire.Location{{Provider: wire.GPS, Point: on.at, Accuracy: 10}}})
		p.id = p.View().Legs[0].CallID
	})
	eventually(n, "answer", func() (answered bool) {
		xdotool(n, "key F1 sleep 0.1")
		n.Do(func() { answered = p.View().Phase == gateway.Talking })
		return answered
	})
	n.recorded(p.id, "address", func(call *session.Call) bool {
		return strings.Contains(call.Place().Address(), on.address) && call.Place().Jurisdiction == session.Inside
	})
	return p.id
}

func TestFromAnEmptyHomeToAnAnsweredCallAndFromItsEncryptedBackupToAnother(t *testing.T) {
	n, on, backups, paper := startNetwork(t, nil), mapFiles(t), t.TempDir(), installPrinter(t)
	start := func(t *testing.T) (terminal *exec.Cmd, log *transcript) {
		n.TB = t
		n.data = filepath.Join(testkit.Isolate(t), "hinomi")
		openDisplay(t, 1366, 768)
		log = new(transcript)
		return startWindow(t, log), log
	}
	var firstCall string
	t.Run("set up", func(t *testing.T) {
		terminal, log := start(t)
		xdotool(t, "key ctrl+s")
		setUpToTheMaps(t, n, on)
		finishSetUp(t, n, backups, paper)
		firstCall = n.takeCall("first", on)
		xdotool(t, "key F12 sleep 0.6 key F12")
		n.recorded(firstCall, "end", func(call *session.Call) bool { return call.State() == session.Ended })
		earlier, _ := filepath.Glob(filepath.Join(backups, "*.age"))
		xdotool(t, "key alt+l 2 4 6 8 Return ctrl+s alt+7 alt+b")
		eventually(t, "backup", func() bool {
			now, _ := filepath.Glob(filepath.Join(backups, "*.age"))
			return len(now) > len(earlier)
		})
		quit(t, terminal, log)
	})
	t.Run("restore", func(t *testing.T) {
		printed, _ := os.ReadFile(paper)
		key := regexp.MustCompile(`AGE-SECRET-KEY-1[\sA-Z0-9]+`).FindString(string(printed))
		if key == "" || firstCall == "" {
			t.Fatal("no desk has been set up")
		}
		terminal, log := start(t)
		xdotool(t, "key alt+r")
		paste(t, backups)
		xdotool(t, "key ctrl+Return sleep 0.5")
		paste(t, strings.Join(strings.Fields(key), " "))
		pressUntil(t, "ctrl+Return", "settings", matches(filepath.Join(n.data, "hinomi.toml")))
		pressUntil(t, "Return", "start", matches(filepath.Join(n.data, "logs")))
		n.takeCall("second", on)
		n.recorded(firstCall, "earlier call", func(*session.Call) bool { return true })
		if all, err := operators.Open(n.data).List(); err != nil || len(all) != 1 {
			t.Errorf("the operators: %v, %v", all, err)
		}
		quit(t, terminal, log)
	})
}

func setUpToTheMaps(t *testing.T, n network, on ground) {
	paste(t, "見本市消防局")
	xdotool(t, "key Tab Tab")
	paste(t, on.municipality)
	xdotool(t, "key Return alt+Right")
	awaitSetting(t, "area", func(c config.Config) bool { return len(c.Center.Municipalities) == 1 })
	for _, text := range []string{"mihon", n.URL("mihon"), n.args[6]} {
		paste(t, text)
		xdotool(t, "key Tab")
	}
	xdotool(t, "key alt+Right")
	awaitSetting(t, "Callee", func(c config.Config) bool {
		return c.Callee.URL != "" && !strings.Contains(c.Callee.URL, n.DeskToken("mihon"))
	})
	xdotool(t, "key alt+4 alt+i")
	paste(t, on.files)
	pressUntil(t, "ctrl+Return", "maps", matches(filepath.Join(n.data, "maps", "gazetteer-*")))
}

func finishSetUp(t *testing.T, n network, backups, paper string) {
	xdotool(t, "key alt+6 H a n a Tab 2 4 6 8 Tab 2 4 6 8 alt+Right")
	eventually(t, "supervisor", matches(filepath.Join(n.data, "operators.json")))
	paste(t, backups)
	xdotool(t, "key alt+g alt+e alt+p")
	eventually(t, "printed key", matches(paper))
	xdotool(t, "key alt+y alt+Right")
	awaitSetting(t, "backups", func(c config.Config) bool { return c.Records.BackupDir == backups && c.Records.BackupRecipient != "" })
	xdotool(t, "key alt+Right alt+Right")
}
