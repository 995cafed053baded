package station

import (
	"cmp"
	"context"
	"os"
	"sync/atomic"
	"time"

	"hinomi/internal/desk"
	"hinomi/internal/sound"
	"hinomi/internal/voice"
	"hinomi/internal/voice/sites"
	"hinomi/session"
)

const sitesPoll = 2 * time.Second

// prepareVoice sets Voice, if there is to be a line, and returns what runs it once there is a desk.
func (s *Station) prepareVoice(dataDir string) func(context.Context) {
	settings := s.Config.Voice
	if settings.Listen == "" {
		return s.closeVoiceCalls
	}
	table := &siteTable{dir: dataDir}
	s.Voice = voice.New(settings.Line(), s.Journal, table.find, s.Log.Logger)
	return func(ctx context.Context) {
		loaded := make(chan struct{})
		go table.watch(ctx, s.Desk, loaded) // not waited for, nor are the devices: a disk or a driver can hang
		select {
		case <-loaded:
		case <-time.After(time.Second):
		}
		var earpiece, microphone string // only the desk's loop touches them
		reporter := func(fault *string, device string) func(error) {
			return func(err error) {
				s.Desk.SetVoiceFaults(func(faults *desk.VoiceFaults) {
					if *fault = ""; err != nil {
						*fault = device + ": " + err.Error()
					}
					faults.Headset = cmp.Or(earpiece, microphone)
				})
			}
		}
		go sound.Earpiece(settings.Earpiece).Run(ctx, s.Voice.Headset.Play, reporter(&earpiece, "earpiece"))
		go sound.Microphone(settings.Microphone).Run(ctx, s.Voice.Headset.Capture, reporter(&microphone, "microphone"))
		s.Voice.Run(ctx, s.Desk)
	}
}

// closeVoiceCalls is for those from a run that still had a line.
func (s *Station) closeVoiceCalls(context.Context) {
	for _, call := range s.Desk.Snapshot().Calls {
		if call.Voice != nil && !call.Drill {
			voice.Close(s.Desk, s.Journal, call)
		}
	}
}

// siteTable follows the imported table, so that no call waits for the disk.
type siteTable struct {
	dir   string
	table atomic.Pointer[sites.Table]
}

func (t *siteTable) find(number string) session.Site {
	if table := t.table.Load(); table != nil {
		return table.Find(number)
	}
	return session.Site{}
}

// watch keeps the last good table if the file goes bad.
func (t *siteTable) watch(ctx context.Context, d *desk.Desk, loaded chan<- struct{}) {
	var last time.Time
	for first := true; ctx.Err() == nil; first = false {
		var changed time.Time
		if info, err := os.Stat(sites.Path(t.dir)); err == nil {
			changed = info.ModTime()
		}
		if !changed.Equal(last) {
			fault := ""
			if table, err := sites.Load(t.dir); err != nil {
				fault = err.Error()
			} else {
				t.table.Store(&table)
				last = changed
			}
			d.SetVoiceFaults(func(faults *desk.VoiceFaults) { faults.Sites = fault })
		}
		if first {
			close(loaded)
		}
		select {
		case <-ctx.Done():
		case <-time.After(sitesPoll):
		}
	}
}
