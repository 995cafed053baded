package hub

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"hinomi/internal/base/phrase"
	"hinomi/storage"
)

// The names in NATS, and the JSON of the types in this file, are released formats.
const (
	Stream      = "HINOMI_JOURNAL"
	JoinSubject = "hinomi.join"
	MaxPayload  = 8 << 20

	signatureHeader = "Hinomi-Signature"
)

// JournalSubject is where a desk sends its batches.
func JournalSubject(desk string) string { return "hinomi.journal." + desk }

// PulseSubject is where a desk sends its Pulse.
func PulseSubject(desk string) string { return "hinomi.pulse." + desk }

// AskSubject is where a desk sends a Question.
func AskSubject(desk string) string { return "hinomi.ask." + desk }

// TellSubject is where one desk sends another a Word.
func TellSubject(to, from string) string { return "hinomi.tell." + to + "." + from }

// InboxPrefix starts the subjects of the replies to a desk, or to an invitation.
func InboxPrefix(id string) string { return "hinomi.inbox." + id }

// Sender returns the desk from which a message on any of those subjects comes.
func Sender(subject string) string { return subject[strings.LastIndex(subject, ".")+1:] }

// DeskID returns the ID of the desk that has this public key.
func DeskID(key string) string {
	sum := sha256.Sum256([]byte(key))
	return hex.EncodeToString(sum[:6])
}

// Batch is a stretch of a desk's journal. The epoch goes up when the journal no longer has the head that the hub keeps.
type Batch struct {
	Epoch int `json:"epoch"`
	storage.Excerpt
}

// Head is the last entry that the hub has of a desk.
type Head struct {
	Epoch int    `json:"epoch"`
	Seq   int64  `json:"seq"`
	Hash  []byte `json:"hash,omitempty"`
}

// Head returns that of the batch's last entry.
func (b Batch) Head() Head {
	if len(b.Rows) == 0 {
		return Head{Epoch: b.Epoch}
	}
	last := b.Rows[len(b.Rows)-1]
	return Head{b.Epoch, last.Seq, last.Hash}
}

// After reports whether h is later than other.
func (h Head) After(other Head) bool {
	return h.Epoch > other.Epoch || h.Epoch == other.Epoch && h.Seq > other.Seq
}

// Member is a desk that has joined.
type Member struct {
	ID       string    `json:"id"`
	Name     string    `json:"name"`
	Key      string    `json:"key"` // public
	Wall     bool      `json:"wall,omitempty"`
	JoinedAt time.Time `json:"joined_at"`
	Revoked  bool      `json:"revoked,omitempty"`
	// Head is as of the last erasure, which may have taken the desk's last batch. For a revoked desk, nothing after it counts.
	Head Head `json:"head,omitzero"`
}

// Kind is what can be published to all desks.
type Kind string

// The kinds.
const (
	Operators  Kind = "operators"
	Cards      Kind = "cards"
	Signs      Kind = "signs"
	Readings   Kind = "readings"
	Neighbours Kind = "neighbours"
)

// Kinds lists them all.
func Kinds() []Kind { return []Kind{Operators, Cards, Signs, Readings, Neighbours} }

// Edition is the latest publication of a kind.
type Edition struct {
	Kind Kind      `json:"kind"`
	ID   string    `json:"id"`
	By   string    `json:"by"`
	At   time.Time `json:"at"`
}

// Publication is an edition with its file.
type Publication struct {
	Edition
	Name    string `json:"name"`
	Content []byte `json:"content"`
}

// Center is all that the steward keeps, but for the publications' files.
type Center struct {
	Members   []Member  `json:"members"`
	Addresses []string  `json:"addresses"` // of all its hubs
	Editions  []Edition `json:"editions"`
}

// Member returns the zero Member for a desk that has never joined.
func (c *Center) Member(id string) Member {
	if index := slices.IndexFunc(c.Members, func(m Member) bool { return m.ID == id }); index >= 0 {
		return c.Members[index]
	}
	return Member{}
}

// Application is an invited desk's request to join.
type Application struct {
	Token string `json:"token"`
	Key   string `json:"key"`
	Name  string `json:"name"`
}

// Question is a desk's, to the steward. Every answer has the Center.
type Question struct {
	Name    string       `json:"name,omitempty"` // the desk's, which may have changed
	Wall    bool         `json:"wall,omitempty"`
	Head    bool         `json:"head,omitempty"`    // wants its own
	Erased  bool         `json:"erased,omitempty"`  // it has sent word of an erasure
	Fetch   Kind         `json:"fetch,omitempty"`   // wants this publication
	Publish *Publication `json:"publish,omitempty"` // gives one
}

// Answer is the steward's, or a desk's to a Word.
type Answer struct {
	Fault       string       `json:"fault,omitempty"`
	Center      Center       `json:"center,omitzero"`
	HubsDown    int          `json:"hubs_down,omitempty"` // of a cluster
	Head        Head         `json:"head,omitzero"`
	LastSeq     uint64       `json:"last_seq,omitempty"` // of the stream, with Head
	Publication *Publication `json:"publication,omitempty"`
}

// Pulse says each second how a desk is.
type Pulse struct {
	Run      string     `json:"run"` // differs for each start
	Name     string     `json:"name"`
	Operator string     `json:"operator,omitempty"`
	LinkUp   bool       `json:"link_up"`
	Leaving  bool       `json:"leaving,omitempty"` // it has been quit on purpose
	Asks     []Transfer `json:"asks,omitempty"`    // that wait for a supervisor's approval
}

// Transfer is one that a dispatcher wants to make.
type Transfer struct {
	CallID string `json:"call_id"`
	To     string `json:"to"`
	Tel    string `json:"tel,omitempty"` // for a voice call
	Memo   string `json:"memo"`
}

// Word is a supervisor's to a desk: a note about a call, or a decision on a transfer.
type Word struct {
	CallID     string    `json:"call_id"`
	Supervisor string    `json:"supervisor"`
	Note       string    `json:"note,omitempty"`
	Approves   *Transfer `json:"approves,omitempty"`
	Refuses    *Transfer `json:"refuses,omitempty"`
}

// ErrForged is for a message that its desk has not signed.
var ErrForged = phrase.New("a message is not signed by the desk that it names")

// Sign returns a message that only the holder of key can have written. So nothing rests on how a center's own NATS is set up.
func Sign[T any](key nkeys.KeyPair, subject string, content T) (*nats.Msg, error) {
	data, err := json.Marshal(content)
	if err != nil {
		return nil, err
	}
	signature, err := key.Sign(signed(subject, data))
	header := nats.Header{signatureHeader: {base64.RawURLEncoding.EncodeToString(signature)}}
	return &nats.Msg{Subject: subject, Data: data, Header: header}, err
}

// Read returns the content of a message, if its sender has signed it.
func Read[T any](center *Center, message *nats.Msg) (content T, err error) {
	key, err := nkeys.FromPublicKey(center.Member(Sender(message.Subject)).Key)
	if err != nil {
		return content, ErrForged
	}
	signature, _ := base64.RawURLEncoding.DecodeString(message.Header.Get(signatureHeader)) // a damaged one does not verify
	if key.Verify(signed(message.Subject, message.Data), signature) != nil {
		return content, ErrForged
	}
	err = json.Unmarshal(message.Data, &content)
	return content, err
}

func signed(subject string, data []byte) []byte {
	sum := sha256.Sum256(data)
	return append([]byte(subject+"\n"), sum[:]...)
}
