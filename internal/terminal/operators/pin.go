package operators

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"time"

	"golang.org/x/crypto/argon2"

	"hinomi/internal/text/textfold"
)

const (
	// Argon2id at 19 MiB and two passes, in the PHC string form.
	hashPrefix = "$argon2id$v=19$m=19456,t=2,p=1$"

	freeAttempts = 3
	firstWait    = 30 * time.Second
	longestWait  = 15 * time.Minute
)

type attempts struct {
	Failures int       `json:"failures,omitempty"`
	FailedAt time.Time `json:"failed_at,omitzero"`
}

// wait is measured so that a clock set back cannot lengthen it.
func (a attempts) wait(now time.Time) time.Duration {
	if a.Failures < freeAttempts {
		return 0
	}
	full := min(firstWait<<min(a.Failures-freeAttempts, 10), longestWait)
	if passed := now.Sub(a.FailedAt); passed > -full {
		return min(max(0, full-passed), full)
	}
	return 0
}

// WaitError says that no PIN is taken for this operator for a while.
type WaitError struct{ Left time.Duration }

func (e WaitError) Error() string {
	return fmt.Sprintf("too many wrong PINs; try again in %v", e.Left.Round(time.Second))
}

// Verify returns the operator if pin is theirs. After three wrong ones in a row it makes them
// wait, twice as long each time.
func (r *Roster) Verify(now time.Time, name, pin string) (Operator, error) {
	entries, err := r.read()
	if err != nil {
		return Operator{}, err
	}
	index := find(entries, name)
	if index < 0 {
		return Operator{}, ErrUnknown
	}
	e := entries[index]
	if unsaved, found := r.unsaved[e.Name]; found {
		e.attempts = unsaved
	}
	if left := e.wait(now); left > 0 {
		return Operator{}, WaitError{left}
	}
	next := attempts{}
	operator := e.Operator
	verdict := error(nil)
	if !matches(e.PIN, pin) {
		next = attempts{e.Failures + 1, now}
		operator = Operator{}
		verdict = ErrWrongPIN
	}
	if next.Failures != e.Failures {
		r.unsaved[e.Name] = next
		if r.updateOne(name, func(entries []entry, i int) []entry {
			entries[i].attempts = next
			return entries
		}) == nil {
			delete(r.unsaved, e.Name)
		}
	}
	return operator, verdict
}

func digits(pin string) string { return strings.TrimSpace(textfold.Fold(pin)) }

func hashPIN(pin string) (string, error) {
	pin = digits(pin)
	if len(pin) < 4 || len(pin) > 12 || strings.Trim(pin, "0123456789") != "" {
		return "", ErrBadPIN
	}
	salt := make([]byte, 16)
	_, _ = rand.Read(salt) // it never fails
	return hash(pin, salt), nil
}

func hash(pin string, salt []byte) string {
	encode := base64.RawStdEncoding.EncodeToString
	return hashPrefix + encode(salt) + "$" + encode(argon2.IDKey([]byte(pin), salt, 2, 19456, 1, 32))
}

func matches(stored, pin string) bool {
	encoded, _, _ := strings.Cut(strings.TrimPrefix(stored, hashPrefix), "$")
	salt, err := base64.RawStdEncoding.DecodeString(encoded)
	return err == nil && subtle.ConstantTimeCompare([]byte(stored), []byte(hash(digits(pin), salt))) == 1
}
