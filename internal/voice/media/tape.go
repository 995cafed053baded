package media

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/zaf/g711"

	"hinomi/internal/base/phrase"
)

// A tape is a µ-law WAV file, with the caller on the left and the dispatcher on the right.
const (
	headerSize     = 58
	bytesPerSecond = 2 * rate
	longestTape    = 12 * 3600 * bytesPerSecond
	backlog        = 120 * rate / frameLength // frames that wait for a stalled disk
)

var (
	errGap     = phrase.New("the disk stalled, and part of the sound was dropped")
	errTooLong = phrase.New("only the first 12 hours were recorded")
)

// Tape records a call without ever holding up its sound.
type Tape struct {
	frames  chan [2 * frameLength]byte
	dropped atomic.Bool
	result  chan error
}

// StartTape records to the end of the file at path.
func StartTape(path string) *Tape {
	t := &Tape{frames: make(chan [2 * frameLength]byte, backlog), result: make(chan error, 1)}
	go func() { t.result <- t.write(path) }()
	return t
}

func (t *Tape) add(heard, said frame) {
	var pairs [2 * frameLength]byte
	for i := range heard {
		pairs[2*i] = g711.EncodeUlawFrame(heard[i])
		pairs[2*i+1] = g711.EncodeUlawFrame(max(said[i], -math.MaxInt16))
	}
	select {
	case t.frames <- pairs:
	default:
		t.dropped.Store(true)
	}
}

// Stop waits for the disk, and says if the tape is not whole. Nothing may be added any more.
func (t *Tape) Stop() error {
	close(t.frames)
	if err := <-t.result; err != nil || !t.dropped.Load() {
		return err
	}
	return errGap
}

// write goes on after a failed write, as a full disk may be cleared.
func (t *Tape) write(path string) (fault error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	defer file.Close()
	end, _ := file.Seek(0, io.SeekEnd)
	end = max(end&^1, headerSize)
	for pairs := range t.frames {
		if end > longestTape {
			return errTooLong
		}
		if _, err := file.WriteAt(pairs[:], end); err != nil {
			fault = err
		} else {
			end += int64(len(pairs))
		}
	}
	return fault
}

// FinishTape writes a tape's header, and returns its length.
func FinishTape(path string) (time.Duration, error) {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return 0, err
	}
	end, _ := file.Seek(0, io.SeekEnd)
	size := uint32(max(0, end-headerSize))
	const muLaw = 7
	type name = [4]byte
	header, _ := binary.Append(nil, binary.LittleEndian, struct {
		Riff                   name
		RiffSize               uint32
		Wave, Format           name
		FormatSize             uint32
		Code, Channels         uint16
		Rate, BytesPerSecond   uint32
		Block, Bits, Extension uint16
		Fact                   name
		FactSize, Samples      uint32
		Data                   name
		DataSize               uint32
	}{
		name([]byte("RIFF")), size + headerSize - 8, name([]byte("WAVE")), name([]byte("fmt ")), 18, muLaw, 2, rate, bytesPerSecond, 2, 8, 0,
		name([]byte("fact")), 4, size / 2, name([]byte("data")), size,
	})
	_, err = file.WriteAt(header, 0)
	return time.Duration(size) * time.Second / bytesPerSecond, cmp.Or(err, file.Close())
}

// Playback reads a finished tape for a sound device. It is safe for one player and any watchers.
type Playback struct {
	file   *os.File
	sound  *bufio.Reader
	offset atomic.Int64
	ended  atomic.Bool
}

// OpenTape starts at a time within the tape.
func OpenTape(path string, from time.Duration) (*Playback, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	p, offset := &Playback{file: file}, int64(max(0, from)*rate/time.Second)*2
	p.offset.Store(offset)
	p.sound = bufio.NewReaderSize(io.NewSectionReader(file, headerSize+offset, math.MaxUint32), 4*bytesPerSecond)
	return p, nil
}

// Play fills a buffer with 16-bit samples of both sides.
func (p *Playback) Play(out []byte) {
	size, err := io.ReadFull(p.sound, out) // a pair is as long as a sample
	for i := 0; i+1 < size; i += 2 {
		mixed := int(g711.DecodeUlawFrame(out[i])) + int(g711.DecodeUlawFrame(out[i+1]))
		binary.LittleEndian.PutUint16(out[i:], uint16(min(max(mixed, math.MinInt16), math.MaxInt16)))
	}
	clear(out[size&^1:])
	p.offset.Add(int64(size))
	p.ended.Store(err != nil)
}

// Position returns how far it has played, and whether that is the end.
func (p *Playback) Position() (at time.Duration, ended bool) {
	return time.Duration(p.offset.Load()) * time.Second / bytesPerSecond, p.ended.Load()
}

// Close closes the file.
func (p *Playback) Close() error { return p.file.Close() }
