// Package wire turns TS-1022 messages and ruby text into bytes and back.
// It writes what the specification's prose says and also reads what its examples print.
//
// Parse, in parse.go, reads a frame, and Frame.Encode and Echo.Respond write one.
package wire

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// MaxFrame is the size in bytes of the largest frame that Parse accepts.
const MaxFrame = 1 << 20

// maxDepth is how deeply its arrays and objects may be nested. An INVITE needs five levels.
const maxDepth = 64

// Tag is the first element of a frame's envelope (6).
type Tag string

// The tags that a terminal reads.
const (
	Request  Tag = "request"
	Response Tag = "response"
	Ping     Tag = "ping"
)

// Method is the method part of a CSeq (7).
type Method string

// The methods that a terminal handles.
const (
	Invite   Method = "INVITE"
	Ack      Method = "ACK"
	Cancel   Method = "CANCEL"
	Bye      Method = "BYE"
	Message  Method = "MESSAGE"
	Notify   Method = "NOTIFY"
	Refer    Method = "REFER"
	Callback Method = "CALLBACK"
)

// Frame is one request, response or ping.
type Frame struct {
	Tag       Tag
	CSeq      CSeq
	CallID    string
	SessionID string
	To, From  string
	Date      time.Time // zero if missing or unreadable

	Via        []Hop       // written by Encode; a parsed frame keeps its route in Echo
	Status     Status      // responses only
	Invitation *Invitation // INVITE only
	Content    *Content    // MESSAGE and NOTIFY only
	Referral   *Referral   // REFER only

	Echo    Echo    // set by Parse
	Guesses []Guess // set by Parse
}

// MaxMemo is the length of a Refer-Memo in characters (8.8).
const MaxMemo = 128

// Referral is what a REFER asks for (7.7).
type Referral struct {
	To   string `json:"Refer-To"`
	By   string `json:"Referred-By"`
	Memo string `json:"Refer-Memo"`
}

// Hop is one entry of Via (8.12).
type Hop struct {
	Host         string `json:"host"`
	Destination  string `json:"destination"`
	Organization string `json:"organization"`
}

// CSeq orders and names a request (8.2).
type CSeq struct {
	Number uint32
	Method Method
}

func (c CSeq) String() string { return fmt.Sprintf("%d %s", c.Number, c.Method) }

func parseCSeq(text string) (CSeq, bool) {
	parts := strings.Fields(text)
	if len(parts) != 2 {
		return CSeq{}, false
	}
	number, err := strconv.ParseUint(parts[0], 10, 32)
	if err != nil {
		return CSeq{}, false
	}
	return CSeq{uint32(number), Method(strings.ToUpper(parts[1]))}, true
}

// Guess names a field that was missing or unreadable and that we did without.
type Guess struct {
	Field string `json:"field"`
	Value string `json:"value,omitempty"` // the start of what stood there; empty if it was missing
}

// JST is the zone of every time on the wire (8.3).
func JST() *time.Location { return jst }

var jst = time.FixedZone("JST", 9*60*60)

const dateLayout = "2006-01-02T15:04:05-0700"

// FormatDate writes a time as 8.3 says, in JST. The zero time gives "".
func FormatDate(at time.Time) string {
	if at.IsZero() {
		return ""
	}
	return at.In(jst).Format(dateLayout)
}

// parseDate reads 8.3 and RFC 3339. A time without a zone is in JST.
func parseDate(text string) time.Time {
	text = strings.Replace(strings.ToUpper(text), " ", "T", 1)
	for _, layout := range []string{"2006-01-02T15:04:05Z0700", time.RFC3339, "2006-01-02T15:04:05"} {
		if at, err := time.ParseInLocation(layout, text, jst); err == nil && at.Year() > 1970 && at.Year() < 9999 {
			return at.In(jst)
		}
	}
	return time.Time{}
}
