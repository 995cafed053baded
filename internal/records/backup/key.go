package backup

import (
	"regexp"
	"slices"
	"strings"

	"filippo.io/age"
	"golang.org/x/text/unicode/norm"

	"hinomi/internal/base/phrase"
)

const (
	keyPrefix = "AGE-SECRET-KEY-1"
	keyLength = 58 // after the prefix
)

// RecoveryKey opens encrypted backups. Only its public half is ever saved.
type RecoveryKey struct{ identity *age.X25519Identity }

// NewRecoveryKey makes one.
func NewRecoveryKey() (RecoveryKey, error) {
	identity, err := age.GenerateX25519Identity()
	return RecoveryKey{identity}, err
}

// Recipient returns the public half, for records.backup_recipient.
func (k RecoveryKey) Recipient() string { return k.identity.Recipient().String() }

// Lines returns the key as it is printed, in short groups that are easy to copy.
func (k RecoveryKey) Lines() []string {
	lines := []string{keyPrefix}
	for line := range slices.Chunk([]byte(strings.TrimPrefix(k.identity.String(), keyPrefix)), 30) {
		var groups []string
		for group := range slices.Chunk(line, 5) {
			groups = append(groups, string(group))
		}
		lines = append(lines, strings.Join(groups, " "))
	}
	return lines
}

var (
	notOfKey = regexp.MustCompile(`(?m)^#.*$|[^0-9A-Z]`)
	// A key has none of the letters on the left, so each can only be a misreading.
	misread = strings.NewReplacer("O", "0", "I", "L", "1", "L", "B", "8")
)

// parseKey reads a key as it is typed from paper, or as age-keygen saves it.
func parseKey(typed string) (*age.X25519Identity, error) {
	plain := notOfKey.ReplaceAllString(strings.ToUpper(norm.NFKC.String(typed)), "")
	if plain == "" {
		return nil, phrase.New("this backup is encrypted, and needs its recovery key")
	}
	body := misread.Replace(plain)
	body = strings.TrimPrefix(body, misread.Replace(notOfKey.ReplaceAllString(keyPrefix, "")))
	if len(body) != keyLength {
		return nil, phrase.Errorf("a recovery key has %d characters after %s, and this has %d", keyLength, keyPrefix, len(body))
	}
	identity, err := age.ParseX25519Identity(keyPrefix + body)
	if err != nil {
		return nil, phrase.New("a character of the recovery key is mistyped")
	}
	return identity, nil
}
