package voice

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/text/textfold"
	"hinomi/internal/voice/pidf"
	"hinomi/session/wire"
)

// A call waits no longer than this for an address to be found on the map.
const mapPatience = 150 * time.Millisecond

// placesIn reads the locations that a message carries (RFC 6442). One that it only refers to is never fetched, and is
// reported as a guess, like one that cannot be read.
func placesIn(m sip.Message) (places []pidf.Place, unread []wire.Guess) {
	for _, p := range partsOf(m) {
		if strings.Contains(p.kind, "pidf") || strings.HasSuffix(p.kind, "xml") && bytes.Contains(p.content, []byte("geopriv")) {
			places = append(places, pidf.Read(p.content)...)
		}
	}
	if stated := firstValue(m, "Geolocation"); stated != "" && len(places) == 0 {
		unread = append(unread, wire.Guess{Field: "Geolocation", Value: textfold.OneLine(targetIn(stated), 60)})
	}
	return places, unread
}

// locate puts the addresses among places on the map, if that is quick. Otherwise the rest arrives later, as an update.
func (l *Line) locate(d *dialog, places []pidf.Place) []wire.Location {
	d.places = places
	var plain []wire.Location
	for _, place := range places {
		plain = append(plain, place.Location)
	}
	found := make(chan []wire.Location, 1)
	go l.guard(func() {
		mapped := slices.Clone(plain)
		defer func() { found <- mapped }()
		for i, place := range places {
			if place.Point == (wire.Point{}) && place.Address != "" {
				at := l.parts.Find(place.Address)
				mapped[i].Point, mapped[i].Accuracy = at.Point, at.Accuracy
			}
		}
	})
	select {
	case mapped := <-found:
		return mapped
	case <-time.After(mapPatience):
	}
	go func() {
		late := slices.DeleteFunc(<-found, func(fix wire.Location) bool { return slices.Contains(plain, fix) })
		l.after(0, func() { l.move(d, late) })
	}()
	return plain
}

// takePlaces takes those in a message of the caller's side, unless they are the last ones again.
func (l *Line) takePlaces(d *dialog, m sip.Message) {
	if places, _ := placesIn(m); d.host == nil && len(places) > 0 && !slices.Equal(places, d.places) {
		l.move(d, l.locate(d, places))
	}
}

// move takes the first last, as it is the one to go by (RFC 5491, 3).
func (l *Line) move(d *dialog, fixes []wire.Location) {
	for _, fix := range slices.Backward(fixes) {
		_ = l.desk.VoiceMoved(d.id, fix) // the call may have left the desk
	}
}
