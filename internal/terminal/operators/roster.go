// Package operators keeps the operators, their roles and their PINs.
package operators

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gofrs/flock"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/text/textfold"
	"hinomi/internal/text/words"
)

// Role is what an operator may do beyond taking calls, which anyone may.
type Role string

// The roles.
const (
	Dispatcher Role = "dispatcher"
	Supervisor Role = "supervisor" // approves transfers, and changes the center's settings and operators
	Trainer    Role = "trainer"
)

// Roles lists them all.
func Roles() []Role { return []Role{Dispatcher, Supervisor, Trainer} }

// The reasons for which a change or a PIN is refused.
var (
	ErrBadName         = phrase.New("a name must be one line of 1 to 30 characters")
	ErrBadRole         = phrase.New("the role must be dispatcher, supervisor or trainer")
	ErrBadPIN          = phrase.New("a PIN must be 4 to 12 digits")
	ErrExists          = phrase.New("there is already an operator of that name")
	ErrUnknown         = phrase.New("there is no operator of that name")
	ErrWrongPIN        = phrase.New("the PIN is wrong")
	ErrNeedsApproval   = phrase.New("a transfer needs a supervisor's approval")
	ErrNeedsSupervisor = phrase.New("a supervisor must be signed in for this")
	ErrNotSupervisor   = phrase.New("that operator is not a supervisor")
)

// Operator is one person. The zero Operator is nobody.
type Operator struct {
	Name string `json:"name"`
	Role Role   `json:"role"`
}

type entry struct {
	Operator
	PIN string `json:"pin"` // hashed
	attempts
}

// file is a released format.
type file struct {
	Version   int     `json:"version"`
	Operators []entry `json:"operators"`
}

// Roster is the operators of one data folder. It reads its file at each call, so a command can
// change it beside a running terminal. It is for one goroutine.
type Roster struct {
	path string
	// A disk that takes no writes must not switch the throttle off.
	unsaved map[string]attempts
}

// Open returns the roster in a data folder. It creates nothing until an operator is added.
func Open(dataDir string) *Roster {
	return &Roster{filepath.Join(dataDir, "operators.json"), map[string]attempts{}}
}

// List returns the operators in the order in which they were added.
func (r *Roster) List() ([]Operator, error) {
	entries, err := r.read()
	operators := make([]Operator, len(entries))
	for i, e := range entries {
		operators[i] = e.Operator
	}
	return operators, err
}

// Add adds an operator.
func (r *Roster) Add(operator Operator, pin string) error {
	const longest = 30
	name := strings.TrimSpace(operator.Name)
	if name == "" || utf8.RuneCountInString(name) > longest || textfold.OneLine(name, longest) != name {
		return ErrBadName
	}
	if !slices.Contains(Roles(), operator.Role) {
		return ErrBadRole
	}
	hash, err := hashPIN(pin)
	if err != nil {
		return err
	}
	return r.update(func(entries []entry) ([]entry, error) {
		if find(entries, name) >= 0 {
			return nil, ErrExists
		}
		return append(entries, entry{Operator: Operator{name, operator.Role}, PIN: hash}), nil
	})
}

// Remove removes an operator. Records keep the name.
func (r *Roster) Remove(name string) error {
	return r.updateOne(name, func(entries []entry, i int) []entry { return slices.Delete(entries, i, i+1) })
}

// SetRole changes an operator's role.
func (r *Roster) SetRole(name string, role Role) error {
	if !slices.Contains(Roles(), role) {
		return ErrBadRole
	}
	return r.updateOne(name, func(entries []entry, i int) []entry {
		entries[i].Role = role
		return entries
	})
}

// SetPIN changes an operator's PIN, and lifts any wait.
func (r *Roster) SetPIN(name, pin string) error {
	hash, err := hashPIN(pin)
	if err != nil {
		return err
	}
	return r.updateOne(name, func(entries []entry, i int) []entry {
		entries[i].PIN, entries[i].attempts = hash, attempts{}
		delete(r.unsaved, entries[i].Name)
		return entries
	})
}

// Export returns the operators for the center's other desks, with their hashed PINs. A list without a supervisor is refused,
// as it would let anyone at any desk change everything.
func (r *Roster) Export() ([]byte, error) {
	entries, err := r.read()
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(entries, func(e entry) bool { return e.Role == Supervisor }) {
		return nil, phrase.New("the operators cannot be published without a supervisor among them")
	}
	for i := range entries {
		entries[i].attempts = attempts{}
	}
	return json.Marshal(file{1, entries})
}

// replace takes what Export has returned.
func (r *Roster) replace(exported []byte) error {
	var given file
	if err := json.Unmarshal(exported, &given); err != nil || given.Version != 1 {
		return phrase.New("it is damaged, or was written by a newer Hinomi")
	}
	return r.update(func([]entry) ([]entry, error) { return given.Operators, nil })
}

// find forgives width, letter case and spaces.
func find(entries []entry, name string) int {
	key := func(name string) string { return strings.Join(strings.Fields(textfold.Fold(name)), "") }
	return slices.IndexFunc(entries, func(e entry) bool { return key(e.Name) == key(name) })
}

func (r *Roster) read() ([]entry, error) {
	raw, err := os.ReadFile(r.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var stored file
	if err := json.Unmarshal(raw, &stored); err != nil {
		return nil, phrase.Errorf("%s is damaged; restore it, or delete it and add the operators again: %w", r.path, err)
	}
	if stored.Version != 1 {
		return nil, phrase.Errorf("%s has version %d, which this Hinomi does not know", r.path, stored.Version)
	}
	return stored.Operators, nil
}

func (r *Roster) updateOne(name string, change func(entries []entry, i int) []entry) error {
	return r.update(func(entries []entry) ([]entry, error) {
		if i := find(entries, name); i >= 0 {
			return change(entries, i), nil
		}
		return nil, ErrUnknown
	})
}

func (r *Roster) update(change func([]entry) ([]entry, error)) (err error) {
	if err := os.MkdirAll(filepath.Dir(r.path), 0o700); err != nil {
		return err
	}
	lock := flock.New(r.path+".lock", flock.SetPermissions(0o600))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	entries, err := r.read()
	if err != nil {
		return err
	}
	entries, err = change(entries)
	if err != nil {
		return err
	}
	encoded, err := json.MarshalIndent(file{1, entries}, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(r.path, encoded)
}

// Name returns the role as the screen words it.
func (r Role) Name(l words.Lang) string {
	switch r {
	case Supervisor:
		return l.T("管理者", "Supervisor")
	case Trainer:
		return l.T("指導者", "Trainer")
	case Dispatcher:
	}
	return l.T("指令員", "Dispatcher")
}
