// Package logbook keeps the terminal's log, which is for engineers and holds nothing about a caller.
package logbook

import (
	"bytes"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"
	"runtime/pprof"
	"time"

	"gopkg.in/natefinch/lumberjack.v2"
)

const (
	fileMegabytes, oldFiles = 5, 5
	queueLength             = 1000
	maxCrashLog             = 1 << 20
)

// Book never waits for the disk: what that cannot take is dropped. It is safe for concurrent use.
type Book struct {
	*slog.Logger
	lines   chan []byte
	written chan struct{}
}

// None returns a book that keeps nothing.
func None() *Book {
	b := &Book{Logger: slog.New(slog.DiscardHandler), written: make(chan struct{})}
	close(b.written)
	return b
}

// Open logs into dir until Close. A crash of the process leaves its trace there too.
func Open(dir string) *Book {
	b := &Book{lines: make(chan []byte, queueLength), written: make(chan struct{})}
	b.Logger = slog.New(slog.NewTextHandler(b, nil))
	go func() {
		defer close(b.written)
		if err := os.MkdirAll(dir, 0o700); err == nil {
			catchCrash(filepath.Join(dir, "crash.log"))
		}
		file := &lumberjack.Logger{Filename: filepath.Join(dir, "hinomi.log"), MaxSize: fileMegabytes, MaxBackups: oldFiles}
		defer file.Close()
		for line := <-b.lines; line != nil; line = <-b.lines {
			_, _ = file.Write(line)
		}
	}()
	return b
}

func catchCrash(path string) {
	if info, err := os.Stat(path); err == nil && info.Size() > maxCrashLog {
		_ = os.Rename(path, path+".1")
	}
	if file, err := os.OpenFile(path, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600); err == nil {
		_ = debug.SetCrashOutput(file, debug.CrashOptions{})
		_ = file.Close() // the runtime has its own
	}
}

// Write queues a line.
func (b *Book) Write(line []byte) (int, error) {
	select {
	case b.lines <- bytes.Clone(line):
	default:
	}
	return len(line), nil
}

// Stalled notes where every goroutine stands.
func (b *Book) Stalled() {
	var stacks bytes.Buffer
	_ = pprof.Lookup("goroutine").WriteTo(&stacks, 1)
	b.Warn("the window or the desk does not respond")
	_, _ = b.Write(stacks.Bytes())
}

// Close gives the disk a second for what is left.
func (b *Book) Close() {
	_, _ = b.Write(nil)
	select {
	case <-b.written:
	case <-time.After(time.Second):
	}
}
