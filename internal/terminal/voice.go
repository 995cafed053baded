package terminal

import (
	"cmp"
	"context"
	"time"

	"hinomi/internal/terminal/audio"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/voice"
	"hinomi/internal/voice/sites"
)

// prepareVoice sets Voice, if there is to be a line, and returns what runs it once there is a desk.
func (t *Terminal) prepareVoice() func(context.Context) {
	settings := t.Config.Voice
	if settings.Listen == "" {
		t.Voice = nil
		t.line.Store(nil)
		return t.closeVoiceCalls
	}
	table := &sites.Watcher{DataDir: t.dataDir}
	line := voice.New(settings.Line(), t.Journal, table.Find, t.Log.Logger)
	t.Voice = line
	t.line.Store(line)
	return func(ctx context.Context) {
		t.clearVoiceFaults()
		loaded := make(chan struct{})
		report := func(fault string) { t.Desk.SetVoiceFaults(func(faults *desk.VoiceFaults) { faults.Sites = fault }) }
		go table.Run(ctx, report, loaded) // not waited for, nor are the devices: a disk or a driver can hang
		select {
		case <-loaded:
		case <-time.After(time.Second):
		}
		var earpiece, microphone string // only the desk's loop touches them
		reporter := func(fault *string, device string) func(error) {
			return func(err error) {
				t.Desk.SetVoiceFaults(func(faults *desk.VoiceFaults) {
					if ctx.Err() != nil { // the settings have changed since
						return
					}
					*fault = ""
					if err != nil {
						*fault = device + ": " + err.Error()
					}
					faults.Headset = cmp.Or(earpiece, microphone)
				})
			}
		}
		go audio.Earpiece(settings.Earpiece).Run(ctx, line.Headset.Play, reporter(&earpiece, "earpiece"))
		go audio.Microphone(settings.Microphone).Run(ctx, line.Headset.Capture, reporter(&microphone, "microphone"))
		line.Run(ctx, t.Desk)
	}
}

// closeVoiceCalls is for those from a run that still had a line.
func (t *Terminal) closeVoiceCalls(context.Context) {
	t.clearVoiceFaults()
	for _, call := range t.Desk.Snapshot().Calls {
		if call.Voice != nil && !call.Drill {
			voice.Close(t.Desk, t.Journal, call)
		}
	}
}

func (t *Terminal) clearVoiceFaults() {
	t.Desk.SetVoiceFaults(func(faults *desk.VoiceFaults) { *faults = desk.VoiceFaults{} })
}
