package wire

import (
	"bytes"
	"encoding/json"
	"maps"
	"unicode/utf8"

	"hinomi/internal/base/phrase"
)

const maxCallID = 1024 // 8.1 allows 64

// Parse reads one frame. An error's text names the fault and holds nothing of the frame, so it
// can serve as a reason phrase. With an error, the Frame holds the fields that could be read.
func Parse(raw []byte) (Frame, error) {
	var g guesses
	tooLarge := len(raw) > MaxFrame
	if tooLarge {
		raw = raw[:MaxFrame]
	}
	shallow := shallowPart(raw)
	tooDeep := len(shallow) < len(raw)
	raw = asText(shallow, &g)
	tag, fields, err := readEnvelope(raw)
	frame := readHeader(tag, fields, &g)
	switch {
	case tooLarge:
		err = phrase.New("frame is larger than 1 MiB")
	case tooDeep:
		err = phrase.New("frame is nested more than 64 deep")
	case err == nil:
		err = frame.readRest(fields, &g)
	}
	frame.Guesses = g
	return frame, err
}

// asText drops a byte-order mark, and replaces bytes that are not UTF-8: echoing those in a text
// frame would make the Callee close the link.
func asText(raw []byte, g *guesses) []byte {
	raw = bytes.TrimPrefix(raw, []byte("\ufeff"))
	if utf8.Valid(raw) {
		return raw
	}
	g.add("UTF-8", value("\ufffd"))
	return bytes.ToValidUTF8(raw, []byte("\ufffd"))
}

// shallowPart returns raw up to where it is nested too deeply.
func shallowPart(raw []byte) []byte {
	depth, quoted := 0, false
	for i := 0; i < len(raw); i++ {
		switch b := raw[i]; {
		case b == '"':
			quoted = !quoted
		case quoted && b == '\\':
			i++
		case quoted:
		case b == ']' || b == '}':
			depth--
		case b == '[' || b == '{':
			depth++
			if depth > maxDepth {
				return raw[:i]
			}
		}
	}
	return raw
}

// readEnvelope also reads fields that follow the object: the INVITEs of 5.2 and 5.13 close it before their Via.
func readEnvelope(raw []byte) (Tag, object, error) {
	decoder := json.NewDecoder(bytes.NewReader(raw))
	if token, err := decoder.Token(); err != nil || token != json.Delim('[') {
		return "", nil, phrase.New("frame is not a JSON array")
	}
	var tag json.RawMessage
	if err := decoder.Decode(&tag); err != nil {
		return "", nil, phrase.New("frame has no tag")
	}
	fields, err := readObject(decoder)
	if err != nil {
		return Tag(value(tag).word()), fields, phrase.New("message is not a well-formed JSON object")
	}
	if rest := raw[decoder.InputOffset():]; bytes.Contains(rest, []byte(`"`)) {
		_, late, _ := mend(append([]byte("{"), rest...))
		maps.Copy(late, fields)
		fields = late
	}
	return Tag(value(tag).word()), fields, nil
}

func readHeader(tag Tag, fields object, g *guesses) Frame {
	frame := Frame{
		Tag:       tag,
		CallID:    fields.get("Call-ID").text(),
		SessionID: fields.get("Session-ID").text(),
		To:        fields.get("To").trimmed(),
		From:      fields.get("From").trimmed(),
		Date:      parseDate(fields.get("Date").trimmed()),
		Echo:      echoOf(fields),
	}
	frame.CSeq, _ = parseCSeq(fields.get("CSeq").word())
	if frame.CallID == "" && frame.SessionID != "" {
		frame.CallID = frame.SessionID
		g.add("Call-ID", nil)
	}
	if len(frame.CallID) > maxCallID {
		frame.CallID = ""
	}
	return frame
}

func (f *Frame) readRest(fields object, g *guesses) (err error) {
	switch {
	case f.Tag == Ping:
		return nil
	case f.Tag != Request && f.Tag != Response:
		return phrase.New("tag is unknown")
	case f.CSeq.Method == "":
		return phrase.New("CSeq is missing or malformed")
	case f.CallID == "":
		return phrase.New("the Call-ID is missing or too long")
	case f.Tag == Response:
		var ok bool
		f.Status, ok = parseStatus(fields.get("Status").trimmed())
		if !ok {
			return phrase.New("the Status is missing or malformed")
		}
	case f.CSeq.Method == Invite:
		f.Invitation = readInvitation(fields, g)
	case f.CSeq.Method == Refer:
		f.Referral = &Referral{fields.get("Refer-To").trimmed(), fields.get("Referred-By").trimmed(), fields.get("Refer-Memo").trimmed()}
	case f.CSeq.Method == Message || f.CSeq.Method == Notify:
		f.Content, err = readContent(f.CSeq.Method, fields, g)
	}
	return err
}
