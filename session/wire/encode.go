package wire

import (
	"bytes"
	"encoding/json"
	"time"
)

// Echo holds, as they were received, the fields that a response must repeat (6.2).
type Echo struct {
	CSeq   json.RawMessage `json:"CSeq"`
	To     json.RawMessage `json:"To"`
	From   json.RawMessage `json:"From"`
	CallID json.RawMessage `json:"Call-ID"`
	Via    json.RawMessage `json:"Via"`
}

func echoOf(fields object) Echo {
	or := func(found value, nothing string) json.RawMessage {
		if found.empty() {
			return json.RawMessage(nothing)
		}
		return json.RawMessage(found)
	}
	return Echo{
		CSeq:   or(fields.get("CSeq"), `""`),
		To:     or(fields.get("To"), `""`),
		From:   or(fields.get("From"), `""`),
		CallID: or(fields.get("Call-ID", "Session-ID"), `""`),
		Via:    or(fields.get("Via"), `[]`),
	}
}

// Call returns the Call-ID of the request that e came from.
func (e Echo) Call() string { return value(e.CallID).text() }

// Number returns the number in its CSeq, or 0 if that cannot be read.
func (e Echo) Number() uint32 {
	cseq, _ := parseCSeq(value(e.CSeq).word())
	return cseq.Number
}

// Respond encodes the response to the request that e came from.
func (e Echo) Respond(status Status, now time.Time) []byte {
	return envelope(Response, struct {
		Status string
		Date   string
		Echo
	}{status.String(), FormatDate(now), e})
}

// Pong encodes the answer to the ping that e came from (6.4).
func (e Echo) Pong(center string, now time.Time) []byte {
	return envelope("pong", struct {
		RespondedBy string `json:"Responded-By"`
		Status      string
		Date        string
		Via         json.RawMessage
	}{center + ".callee", "available", FormatDate(now), e.Via})
}

// Encode writes f as a request. Responses come from Echo.Respond.
func (f Frame) Encode() []byte {
	header := requestHeader{f.CSeq.String(), f.To, f.From, f.CallID, FormatDate(f.Date), f.SessionID}
	via := append([]Hop{}, f.Via...)
	if f.Referral != nil { // apart, as it shares two field names with Invitation
		return envelope(Request, struct {
			requestHeader
			*Referral
			Via []Hop
		}{header, f.Referral, via})
	}
	return envelope(Request, struct {
		requestHeader
		*Invitation
		*contentFields
		Via []Hop
	}{header, f.Invitation, f.Content.fields(), via})
}

type requestHeader struct {
	CSeq, To, From string
	CallID         string `json:"Call-ID"`
	Date           string
	SessionID      string `json:"Session-ID,omitempty"`
}

func envelope[T any](tag Tag, fields T) []byte {
	return append(append([]byte(`["`+tag+`",`), compact(fields)...), ']')
}

// compact panics only on a value that Parse cannot produce: NaN, or an Echo that is not JSON.
func compact[T any](fields T) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(fields); err != nil {
		panic("wire: " + err.Error())
	}
	return bytes.TrimSpace(out.Bytes())
}
