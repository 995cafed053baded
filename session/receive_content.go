package session

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"hinomi/session/wire"
)

// onContent handles a MESSAGE or NOTIFY. A repeat is answered again and kept once.
func (t *Terminal) onContent(d *dialog, frame wire.Frame) wire.Status {
	key := repeatKey(frame)
	repeat := d.knows(key)
	isMessage := frame.Content.Type == wire.Text || frame.Content.Type == wire.Photo
	if isMessage && !repeat && d.call.Outcome == Lost {
		t.record(d, resumed{})
	}
	t.reassure(d)
	t.noteGuesses(d, frame.Guesses...)

	// What reaches an ended call is kept too: it may be the caller's last word or last position.
	switch {
	case frame.Content.Type == wire.Presence:
		t.onPresence(d, frame, key)
	case repeat:
	case isMessage:
		t.onMessage(d, frame, key)
	case frame.Content.Type == wire.LiveLocation:
		t.onFix(d, frame, key)
	case frame.Content.Type == wire.ReferStatus:
		t.onReferNotice(d, frame.Content.Status, key)
	}
	if d.call.State() == Ended && !d.hangingUp() && !repeat {
		return wire.StatusOf(wire.NoSuchCall)
	}
	return wire.StatusOf(wire.OK)
}

func (t *Terminal) onMessage(d *dialog, frame wire.Frame, key string) {
	content := frame.Content
	if content.MessageID != "" && d.knows(idKey(content.MessageID)) {
		t.noteGuesses(d, wire.Guess{Field: "Message-ID", Value: content.MessageID})
	}
	message := heard{
		Key: key, Order: order{frame.Date, frame.CSeq.Number}, Kind: TextLine,
		MessageID: content.MessageID, Center: content.Center(), Text: content.Body, Options: content.Options,
	}
	if content.Type == wire.Photo {
		message.Kind = PhotoLine
	}
	message.Place = d.placeOf(frame, t.now)
	t.record(d, message)
	if message.Place == placedLast && message.Center != "" {
		t.onNeighbourSpoke(d, message.Center)
	}
}

// onPresence drops a notice that a later one has overtaken. A gateway that gives every NOTIFY
// one CSeq (5.9, 5.10) sends the same content again with a later Date, and that is no repeat.
func (t *Terminal) onPresence(d *dialog, frame wire.Frame, key string) {
	position, current := order{frame.Date, frame.CSeq.Number}, d.presenceOrder
	again := position.CSeq == current.CSeq && position.Date.After(current.Date)
	if !position.before(current) && (!d.knows(key) || again) {
		t.record(d, presenceChanged{key, position, frame.Content.Body})
	}
}

func (t *Terminal) onFix(d *dialog, frame wire.Frame, key string) {
	fix := frame.Content.Fix
	if fix.Date == "" {
		t.noteGuesses(d, wire.Guess{Field: "date"})
		fix = fix.TakenAt(frame.Date)
		if fix.Date == "" {
			fix = fix.TakenAt(t.now)
		}
	}
	t.record(d, moved{key, fix})
}

// repeatKey is the same for a request and its repeats, and differs for any other request.
func repeatKey(frame wire.Frame) string {
	content := frame.Content
	switch {
	case content.MessageID != "" && (content.Type == wire.Text || content.Type == wire.Photo):
		return messageKey(content.MessageID, content.Body)
	case content.Fix.Date != "":
		return digest(fmt.Sprint(content.Fix))
	}
	return digest(fmt.Sprintf("%q %v %q %q %v", frame.CallID, frame.CSeq, content.Type, content.Body, content.Fix))
}

// messageKey covers the words too: a gateway that uses an ID twice must not cost us a message.
func messageKey(messageID, body string) string {
	return digest(fmt.Sprintf("%q %q", messageID, wire.WithoutRuby(body)))
}

func idKey(messageID string) string { return "id " + messageID }

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:16])
}
