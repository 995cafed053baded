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
func (t *Terminal) prepareVoice(dataDir string) func(context.Context) {
	settings := t.Config.Voice
	if settings.Listen == "" {
		return t.closeVoiceCalls
	}
	table := &sites.Watcher{DataDir: dataDir}
	t.Voice = voice.New(settings.Line(), t.Journal, table.Find, t.Log.Logger)
	return func(ctx context.Context) {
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
					*fault = ""
					if err != nil {
						*fault = device + ": " + err.Error()
					}
					faults.Headset = cmp.Or(earpiece, microphone)
				})
			}
		}
		go audio.Earpiece(settings.Earpiece).Run(ctx, t.Voice.Headset.Play, reporter(&earpiece, "earpiece"))
		go audio.Microphone(settings.Microphone).Run(ctx, t.Voice.Headset.Capture, reporter(&microphone, "microphone"))
		t.Voice.Run(ctx, t.Desk)
	}
}

// closeVoiceCalls is for those from a run that still had a line.
func (t *Terminal) closeVoiceCalls(context.Context) {
	for _, call := range t.Desk.Snapshot().Calls {
		if call.Voice != nil && !call.Drill {
			voice.Close(t.Desk, t.Journal, call)
		}
	}
}
