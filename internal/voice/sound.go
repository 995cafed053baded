package voice

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"time"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/voice/media"
	"hinomi/session"
)

// openStream takes the dialog's own port, if it has one.
func (l *Line) openStream(d *dialog) (err error) {
	ports := []int{0}
	if d.Port == 0 {
		ports = rand.Perm(config.RTPPorts / 2)
		d.SDPID = rand.Uint32()
	}
	first := cmp.Or(d.Port, l.settings.RTPPort)
	for _, offset := range ports {
		var socket media.Socket
		d.Port = first + 2*uint16(offset)
		socket, err = l.network.openRTP(d.Port)
		if err == nil {
			stream := &media.Stream{Socket: socket, Headset: &l.Headset, Listed: l.settings.Lists}
			stream.SetPeer(d.Peer)
			d.stream = stream
			go l.guard(stream.Receive)
			return nil
		}
	}
	return err
}

// takeSDP takes an offer or an answer, if the message has one.
func (d *dialog) takeSDP(m message) error {
	body := sdpIn(m)
	if body == nil {
		return nil
	}
	peer, err := media.ReadSDP(body)
	if err != nil {
		return err
	}
	d.Peer = peer
	if d.stream != nil {
		d.stream.SetPeer(peer)
	}
	return nil
}

// addSDP raises the version only when the description changes (RFC 3264, 8).
func (l *Line) addSDP(d *dialog, m sip.Message) {
	write := func() []byte { return media.WriteSDP(l.ownAddress(d, d.Port), d.SDPID, d.SDPVersion, d.Peer) }
	if !bytes.Equal(write(), d.lastSDP) {
		d.SDPVersion++
		d.lastSDP = write()
	}
	addHeaders(m, "Content-Type", "application/sdp")
	m.SetBody(d.lastSDP)
}

func (l *Line) startSound(d *dialog) {
	ctx, stop := context.WithCancel(context.Background())
	id, stream, tape := d.id, d.stream, media.StartTape(l.tapes.TapePath(d.id))
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		l.guard(func() { stream.Send(ctx, tape) })
	}()
	d.stopSound = func() {
		stop()
		call := l.desk.Call(id)
		l.sealers.Go(func() {
			<-sent
			if fault := tape.Stop(); call != nil && call.State() == session.Ended { // if not, the desk has stopped first
				seal(l.desk, l.tapes, id, fault)
			}
		})
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.streams[id] = stream
}

func (l *Line) closeStream(d *dialog) {
	if d.stream == nil {
		return
	}
	d.stream.SetMode(media.Held)
	_ = d.stream.Socket.Close()
	d.stream = nil
	if d.stopSound != nil {
		d.stopSound()
	} else if call := l.desk.Call(d.id); d.dialled == nil && call != nil && call.Voice.Recording {
		go seal(l.desk, l.tapes, d.id, nil) // it ended as it was answered
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.streams, d.id)
}

// seal puts a call's tape with its record. fault is why the tape is not whole.
func seal(d Desk, tapes Tapes, id string, fault error) {
	length, err := media.FinishTape(tapes.TapePath(id))
	recording := session.Recording{Seconds: int(length.Round(time.Second).Seconds())}
	if err == nil {
		recording.SHA256, err = tapes.KeepRecording(id)
	} else if errors.Is(err, fs.ErrNotExist) {
		err = phrase.New("nothing was recorded")
	}
	fault = cmp.Or(fault, err)
	if fault != nil {
		recording.Fault = fault.Error()
	}
	_ = d.SetRecording(id, recording) // it fails only as we shut down
}
