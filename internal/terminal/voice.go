package terminal

import (
	"cmp"
	"context"
	"slices"
	"time"

	"hinomi/internal/terminal/audio"
	"hinomi/internal/terminal/desk"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/triage/cards"
	"hinomi/internal/voice"
	"hinomi/internal/voice/sites"
	"hinomi/session"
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
	line := voice.New(settings.Line(), voice.Parts{
		Tapes: t.Journal, Site: table.Find, OnSilence: t.promptForSilence, Log: t.Log.Logger,
		Find: func(address string) session.Position {
			return mapdata.Find(context.Background(), t.Maps.Atlas, address)
		},
	})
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

// promptForSilence puts the card for a silent caller up, unless the dispatcher has picked another or has had an answer.
func (t *Terminal) promptForSilence(callID string) {
	const id = "no_voice"
	deck, call := t.Triage.Deck(), t.Desk.Call(callID)
	if deck.Card(id) == nil {
		deck = cards.BuiltIn()
	}
	isAnswer := func(line session.Line) bool {
		return line.Kind == session.PromptLine && line.Gloss != session.Wording{}
	}
	if call != nil && call.OnHeadset() && call.OpenPrompt() == nil && !slices.ContainsFunc(call.Chat, isAnswer) && t.Desk.Draft(callID).IsEmpty() {
		_ = t.Desk.Prompt(callID, session.Prompt{Card: *deck.Message(deck.Card(id), call).Card, Open: true}) // it may just have left the desk
	}
}

// recoverRecordings comes before any line, once for each start.
func (t *Terminal) recoverRecordings(ctx context.Context) {
	if t.Drill || !t.Journal.Writable() {
		return
	}
	if err := voice.Recover(ctx, t.Desk, t.Journal); err != nil {
		t.Log.Error("a recording cannot be recovered", "fault", err)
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
