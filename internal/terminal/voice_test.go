package terminal

import (
	"testing"

	"hinomi/internal/config"
	"hinomi/internal/terminal/audio"
	"hinomi/session"
	"hinomi/session/wire"
)

func TestASilentCallerGetsItsPromptAndTapsGiveTheKind(t *testing.T) {
	settings := config.Default()
	settings.DataDir, settings.Furigana.Enabled = t.TempDir(), false
	terminal, err := Start(t.Context(), settings, Parts{Link: newLateLink(settings), Speaker: audio.Mute{}})
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close()
	terminal.lineRuns.wait() // with no line, a start closes the voice calls that it finds
	d := terminal.Desk
	id, _ := d.VoiceRang("v", wire.Other, session.Voice{}, nil)
	_ = d.Answer(id, nil)
	terminal.promptForSilence(id)
	card := d.Call(id).OpenPrompt()
	if card == nil || card.ID != "no_voice" {
		t.Fatalf("%+v", card)
	}
	_ = d.Prompt(id, session.Prompt{Card: *card, Chosen: 3})
	terminal.promptForSilence(id)
	if call := d.Call(id); call.Kind() != wire.Fire || call.OpenPrompt() != nil {
		t.Errorf("%s, %+v", call.Kind(), call.OpenPrompt())
	}
}
