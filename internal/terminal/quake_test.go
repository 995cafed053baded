package terminal

import (
	"context"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"hinomi/client"
	"hinomi/internal/config"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/testkit/fixture"
)

type quietLink struct{ Link }

func (quietLink) Run(_ context.Context, l client.Listener) { l.LinkChanged(client.Status{Up: true}) }

type ear struct{ heard *atomic.Bool }

func (ear) Run(context.Context, func(error)) {}
func (ear) SetVolume(int)                    {}
func (e ear) Play(tone desk.Tone) {
	if tone == desk.QuakeTone {
		e.heard.Store(true)
	}
}

func TestAWarningSoundsWithinASecondAndOnceAcrossRestarts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		settings := config.Default()
		settings.DataDir, settings.Quake.Folder, settings.Quake.Regions = t.TempDir(), t.TempDir(), []string{"999"}
		for i, c := range []struct {
			serial       int
			intensity    string
			sound, heard bool
		}{{1, "5-", true, true}, {1, "5-", true, false}, {2, "5-", true, false}, {3, "6-", false, false}, {4, "7", true, true}} {
			speaker := ear{new(atomic.Bool)}
			settings.Quake.Sound = c.sound
			st, err := Start(t.Context(), settings, Parts{Link: quietLink{}, Speaker: speaker})
			if err != nil {
				t.Fatal(err)
			}
			time.Sleep(time.Second)
			err = os.WriteFile(filepath.Join(settings.Quake.Folder, c.intensity+string(rune('a'+i))), fixture.EarlyWarning(time.Now(), "通常", c.serial, c.intensity), 0o600)
			time.Sleep(time.Second / 2)
			if alerts := st.Desk.Snapshot().Alerts; err != nil || len(alerts) != 1 || !alerts[0].Loud || alerts[0].Area.Intensity != c.intensity || speaker.heard.Load() != c.heard {
				t.Errorf("%+v: %v, %+v, heard %v", c, err, alerts, speaker.heard.Load())
			}
			entries, _ := st.Journal.Entries(t.Context(), 1)
			if err := st.Close(); err != nil || i == 0 && entries[0].Kind != "quake-alarm" {
				t.Error(err, entries)
			}
			synctest.Wait()
		}
	})
}

func TestASilentReceiverIsNoticed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		settings := config.Default()
		settings.DataDir, settings.Center.Municipalities = t.TempDir(), []string{"高知市"}
		settings.Quake.Folder, settings.Quake.SilentMinutes = t.TempDir(), 2
		st, err := Start(t.Context(), settings, Parts{Link: quietLink{}, Speaker: ear{new(atomic.Bool)}})
		if err != nil {
			t.Fatal(err)
		}
		silentAfter := func(wait time.Duration) bool {
			time.Sleep(wait)
			return !st.Desk.Snapshot().QuakeSilentSince.IsZero()
		}
		if silentAfter(119*time.Second) || !silentAfter(2*time.Second) {
			t.Error("the silence is not noticed at two minutes")
		}
		if err := os.WriteFile(filepath.Join(settings.Quake.Folder, "heartbeat"), nil, 0o600); err != nil || silentAfter(time.Second) {
			t.Errorf("a new file does not end it: %v", err)
		}
		if err := st.Close(); err != nil {
			t.Error(err)
		}
	})
}
