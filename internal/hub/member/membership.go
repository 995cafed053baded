package member

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
)

// ErrNotJoined says that a desk has no hub.
var ErrNotJoined = phrase.New("this desk has not joined a hub")

// membership is the file center/member.json, a released format. It is in no backup: a restored desk joins afresh.
type membership struct {
	hub.Access
	Seed  string   `json:"seed"`            // the desk's secret key
	Taken []string `json:"taken,omitempty"` // the IDs of the editions that are in use

	id, public string
	key        nkeys.KeyPair
}

func folder(dataDir string) string { return filepath.Join(dataDir, "center") }

func membershipPath(dataDir string) string { return filepath.Join(folder(dataDir), "member.json") }

// ID returns the desk's in its center, or "" if it has joined none.
func ID(dataDir string) string {
	joined, _ := readMembership(dataDir) // Open says what is wrong with the file
	return joined.id
}

// Joined reports whether a desk has a hub, even if the file that says so cannot be read.
func Joined(dataDir string) bool {
	_, err := os.Stat(membershipPath(dataDir))
	return err == nil
}

func readMembership(dataDir string) (m membership, err error) {
	content, err := os.ReadFile(membershipPath(dataDir))
	if errors.Is(err, fs.ErrNotExist) {
		return m, ErrNotJoined
	}
	if err == nil {
		err = json.Unmarshal(content, &m)
	}
	if err == nil {
		err = m.unlock()
	}
	if err != nil {
		return membership{}, phrase.Errorf("%s: %w", membershipPath(dataDir), err)
	}
	return m, nil
}

func (m *membership) unlock() (err error) {
	m.key, err = nkeys.FromSeed([]byte(m.Seed))
	if err == nil {
		m.public, err = m.key.PublicKey()
	}
	m.id = hub.DeskID(m.public)
	return err
}

func (m *membership) save(dataDir string) error {
	encoded, _ := json.MarshalIndent(m, "", "  ") // it has only strings and bytes
	return atomicfile.Write(membershipPath(dataDir), encoded)
}

// learnAddresses keeps those that it has, as a hub may know itself by a name that this desk cannot look up.
func (m *membership) learnAddresses(addresses []string) (changed bool) {
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(m.Addresses, addresses))))
	changed = !slices.Equal(all, m.Addresses)
	m.Addresses = all
	return changed
}

// Join uses an invitation. The desk makes its own key, and the secret half never leaves it.
// credentials is the desk's file for a center's own NATS, or "".
func Join(ctx context.Context, dataDir, invitation, name, credentials string) error {
	invited, err := hub.ParseInvitation(invitation)
	switch {
	case err != nil:
		return err
	case Joined(dataDir):
		return phrase.New("this desk has already joined a hub; leave that one first")
	case !time.Now().Before(invited.Token.Expiry()):
		return hub.ErrExpired
	}
	joined, err := newMembership(invited.Access, credentials)
	if err != nil {
		return err
	}
	application, _ := json.Marshal(hub.Application{Token: string(invited.Token), Key: joined.public, Name: name}) // it has only strings
	answer, err := joined.apply(ctx, invited.Token, application)
	for try := 0; try < 10 && errors.Is(err, nats.ErrNoResponders); try++ { // the hub is starting
		time.Sleep(time.Second / 2)
		answer, err = joined.apply(ctx, invited.Token, application)
	}
	if errors.Is(err, hub.ErrRefused) && !joined.OwnNATS {
		return phrase.New("the hub refuses this invitation; it may have expired")
	}
	if err != nil {
		return err
	}
	joined.learnAddresses(answer.Center.Addresses)
	return errors.Join(os.RemoveAll(folder(dataDir)), joined.save(dataDir)) // another center's mirror must not stay
}

func newMembership(access hub.Access, credentials string) (joined membership, err error) {
	key, err := nkeys.CreateUser()
	if err != nil {
		return joined, err
	}
	seed, _ := key.Seed() // a key that was made here has one
	joined = membership{Access: access, Seed: string(seed)}
	if credentials != "" {
		joined.Credentials, err = filepath.Abs(credentials)
	}
	return joined, errors.Join(err, joined.unlock())
}

func (m *membership) apply(ctx context.Context, token hub.Token, application []byte) (hub.Answer, error) {
	connection, err := m.Dial(token.ID(), nats.Token(string(token)))
	if err != nil {
		return hub.Answer{}, err
	}
	defer connection.Close()
	return hub.Request(ctx, connection, &nats.Msg{Subject: hub.JoinSubject, Data: application})
}

// Probe says why the hub does not let a desk in now, or returns nil.
func Probe(dataDir string) error {
	joined, err := readMembership(dataDir)
	if err != nil {
		return err
	}
	connection, err := joined.Dial(joined.id, nats.Nkey(joined.public, joined.key.Sign))
	if err == nil {
		connection.Close()
	}
	return err
}

// Leave forgets the hub. A terminal that is running notices, and then calls DropMirror.
func Leave(dataDir string) error {
	if !Joined(dataDir) {
		return ErrNotJoined
	}
	return os.Remove(membershipPath(dataDir))
}

// DropMirror deletes the other desks' calls from a desk that has left.
func DropMirror(dataDir string) error {
	if Joined(dataDir) {
		return nil
	}
	return os.RemoveAll(folder(dataDir))
}
