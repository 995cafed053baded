package session

import (
	"encoding/json"
	"slices"
	"time"
)

// Photo is what became of a photo's URL. The zero value is one that is still to be fetched.
type Photo struct {
	SHA256 string `json:"sha256,omitempty"` // of the file as it was received
	Size   int64  `json:"size,omitempty"`
	Fault  string `json:"fault,omitempty"` // why it has been given up
}

// A Photo's Fault is one of these, after which may come ": " and a detail.
const (
	PhotoForbidden   = "forbidden"
	PhotoTooLarge    = "too large"
	PhotoMissing     = "missing"
	PhotoUnreachable = "unreachable"
)

// AwaitsPhoto reports whether the line is a photo that is still to be fetched.
func (l Line) AwaitsPhoto() bool { return l.Kind == PhotoLine && l.Photo == Photo{} }

// Settled reports whether nothing is left to do about the call.
func (c *Call) Settled() bool {
	recording := c.Voice != nil && c.Voice.Recording
	return c.State() == Ended && !c.Unnoticed && !c.CallBack.Waiting() && !recording &&
		!slices.ContainsFunc(c.Chat, Line.AwaitsPhoto) && !slices.ContainsFunc(c.Dispatches, Dispatch.Waiting)
}

// SetPhoto records what became of the photo at url. The zero Photo asks for another try.
func (t *Terminal) SetPhoto(now time.Time, callID, url string, photo Photo) (Output, error) {
	record := func(d *dialog) error {
		t.record(d, photoSettled{url, photo})
		return nil
	}
	if photo == (Photo{}) {
		return t.act(now, callID, record)
	}
	return t.change(now, callID, record)
}

type photoSettled struct {
	URL   string `json:"url"`
	Photo Photo  `json:"photo"`
}

func (photoSettled) kind() string { return "photo" }
func (f photoSettled) apply(d *dialog, _ time.Time) {
	for i := range d.call.Chat {
		if line := &d.call.Chat[i]; line.Kind == PhotoLine && line.Text == f.URL && line.Photo.SHA256 == "" {
			line.Photo = f.Photo
		}
	}
}

// PhotoIn returns the photo that an event has stored, or the zero Photo.
func PhotoIn(event Event) Photo {
	var f photoSettled
	if event.Kind != f.kind() || json.Unmarshal(event.Data, &f) != nil {
		return Photo{}
	}
	return f.Photo
}
