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

// silencePatience is how long a caller may be silent after the answer, before the dispatcher is prompted for that.
const silencePatience = 8 * time.Second

// openStream takes the dialog's own port, if it has one.
func (l *Line) openStream(d *dialog) (err error) {
	ports := []int{0}
	if d.Port == 0 {
		ports = rand.Perm(config.RTPPorts / 2)
		d.SDPID = rand.Uint32()
	}
	first := cmp.Or(d.Port, l.settings.RTPPort)
	for _, offset := range ports {
		d.Port = first + 2*uint16(offset)
		d.stream, err = l.openPorts(d.Port)
		if err == nil {
			d.stream.SetPeer(d.Peer)
			return nil
		}
	}
	return err
}

// openPorts opens one for RTP, and the next for RTCP.
func (l *Line) openPorts(port uint16) (stream *media.Stream, err error) {
	stream = &media.Stream{Headset: &l.Headset, Listed: l.settings.Lists}
	stream.Socket, err = l.network.openRTP(port)
	if err != nil {
		return nil, err
	}
	stream.Control, err = l.network.openRTP(port + 1)
	if err != nil {
		return nil, errors.Join(err, stream.Socket.Close())
	}
	go l.guard(stream.Receive)
	go l.guard(stream.ReceiveReports)
	return stream, nil
}

// takeSDP takes an offer or an answer, if the message has one.
func (d *dialog) takeSDP(m sip.Message) error {
	body := sdpIn(m)
	if body == nil {
		return nil
	}
	peer, err := media.ReadSDP(body, d.Flow.Home.Addr())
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
func (l *Line) addSDP(d *dialog, m sip.Message, role media.Role) {
	write := func() []byte {
		return media.Description{Own: l.ownAddress(d, d.Port), ID: d.SDPID, Version: d.SDPVersion, Peer: d.Peer, Role: role}.Bytes()
	}
	if !bytes.Equal(write(), d.lastSDP) {
		d.SDPVersion++
		d.lastSDP = write()
	}
	addHeaders(m, "Content-Type", "application/sdp")
	m.SetBody(d.lastSDP)
}

// playEarly lets the dispatcher hear the network's tones and announcements while a call-back rings (RFC 3960).
func (l *Line) playEarly(d *dialog) {
	ctx, stop := context.WithCancel(context.Background())
	stream := d.stream
	stream.SetMode(l.earlyMode())
	d.stopSound = stop
	go l.guard(func() { stream.PlayEarly(ctx) })
}

// awaitVoice tells the terminal of a caller who makes no sound after the answer. It lets the dispatcher finish a sentence first.
func (l *Line) awaitVoice(d *dialog, wait time.Duration) {
	const pause = 3 * time.Second
	l.after(wait, func() {
		switch {
		case d.phase != talking || d.stream.Levels().Spoke:
		case d.stream.Levels().Pause < pause:
			l.awaitVoice(d, time.Second)
		default:
			l.parts.OnSilence(d.id)
		}
	})
}

func (l *Line) startSound(d *dialog) {
	l.watchSound(d)
	ctx, stop := context.WithCancel(context.Background())
	id, stream, tape := d.id, d.stream, media.StartTape(l.parts.Tapes.TapePath(d.id))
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
				seal(l.desk, l.parts.Tapes, id, fault)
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
	d.stream.Close()
	d.stream = nil
	if d.stopSound != nil {
		d.stopSound()
	} else if call := l.desk.Call(d.id); d.host == nil && call != nil && call.Voice.Recording {
		go seal(l.desk, l.parts.Tapes, d.id, nil) // it ended as it was answered
	}
	if d.host != nil && d.host.guest == d {
		l.keep(d.host)
	}
	if d.host == nil && d.dialled == nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.streams, d.id)
	}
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
