// Package secret keeps credentials in the system's store or, where there is none, in files that only their owner can read.
package secret

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/zalando/go-keyring"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
)

const (
	service = "Hinomi"
	// A locked store waits for its password, and a terminal must not wait with it.
	patience = 3 * time.Second
	// It may be unlocked elsewhere, and leave our question open. Each new question may show a prompt, so the wait doubles.
	firstReask = 10 * time.Second
)

// ErrUnavailable says that a secret cannot be had now. The store may only be locked.
var ErrUnavailable = phrase.New("the stored credential cannot be read; unlock the system's store, or type the Callee's URL again in the settings")

var errSlow = phrase.New("no answer in time")

// Store is safe for concurrent use. Its methods may wait for seconds, except Get for a secret that this process has seen.
type Store struct {
	Dir string // for the files
}

type answer struct {
	value string
	err   error
}

// question is a request to the system's store that has no answer yet.
type question struct {
	answers chan answer
	askedAt time.Time
	reask   time.Duration
}

var (
	mu      sync.Mutex
	seen    = map[string]string{}
	pending = map[string]question{} // by name
)

// Put keeps a secret, and returns the name under which Get finds it.
func (s Store) Put(value string) (name string, err error) {
	name = strings.ToLower(rand.Text()[:10])
	_, err = ask(name, func() (string, error) { return value, keyring.Set(service, name, value) })
	if err != nil {
		err = atomicfile.Write(s.path(name), []byte(value))
	}
	return name, err
}

// Get returns a secret.
func (s Store) Get(name string) (string, error) {
	content, err := os.ReadFile(s.path(name))
	if err == nil {
		return string(content), nil
	}
	value, err := ask(name, func() (string, error) { return keyring.Get(service, name) })
	if err != nil {
		return "", phrase.Errorf("%w: %w", ErrUnavailable, err)
	}
	return value, nil
}

// Forget deletes a secret, wherever it is. It is best effort, and does not wait for the system's store.
func (s Store) Forget(name string) {
	if errors.Is(os.Remove(s.path(name)), os.ErrNotExist) {
		go func() { _ = keyring.Delete(service, name) }()
	}
}

func (s Store) path(name string) string { return filepath.Join(s.Dir, name) }

// ask runs a request to the system's store, unless its answer is known or is on its way.
func ask(name string, request func() (string, error)) (string, error) {
	mu.Lock()
	value, known := seen[name]
	open := pending[name]
	if !known && time.Since(open.askedAt) >= open.reask {
		open = question{make(chan answer, 1), time.Now(), max(firstReask, 2*open.reask)}
		pending[name] = open
		go func() { open.answers <- remember(name, request) }()
	}
	mu.Unlock()
	if known {
		return value, nil
	}
	select {
	case got := <-open.answers:
		return got.value, got.err
	case <-time.After(patience):
		return "", errSlow
	}
}

func remember(name string, request func() (string, error)) answer {
	value, err := request()
	mu.Lock()
	defer mu.Unlock()
	delete(pending, name)
	if err == nil {
		seen[name] = value
	}
	return answer{value, err}
}
