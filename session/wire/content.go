package wire

import (
	"encoding/json"
	"strings"

	"hinomi/internal/base/phrase"
)

// ContentType says what a MESSAGE or NOTIFY carries (7.5, 7.8).
type ContentType string

// The content types that a terminal reads. A NOTIFY of any other type keeps that type.
const (
	Text         ContentType = "text/plain"
	Photo        ContentType = "text/vnd.net119.uri.image"
	Presence     ContentType = "message/vnd.net119.presence"
	LiveLocation ContentType = "message/vnd.net119.location"
	ReferStatus  ContentType = "message/vnd.net119.refer"
)

// The bodies of a Presence (7.8.1).
const (
	Online  = "online"
	Offline = "offline"
)

// Content is the payload of a MESSAGE or NOTIFY.
type Content struct {
	Type      ContentType
	MessageID string
	Body      string // the text with its ruby, the photo's URL, Online or Offline
	Options   []string
	Fix       Location // LiveLocation only
	Status    Status   // ReferStatus only
}

// Center returns the center that wrote the message, by its Message-ID (8.6), or "" for the caller.
func (c Content) Center() string {
	parts := strings.SplitN(strings.ToLower(c.MessageID), "-", 3)
	if len(parts) < 3 || parts[0] != "callee" {
		return ""
	}
	return parts[1]
}

type contentFields struct {
	MessageID string      `json:"Message-ID,omitempty"`
	Type      ContentType `json:"Content-Type"`
	Body      json.RawMessage
	Options   []string `json:",omitempty"`
}

func (c *Content) fields() *contentFields {
	if c == nil {
		return nil
	}
	body := compact(c.Body)
	if c.Type == LiveLocation {
		body = compact(c.Fix)
	} else if c.Status.Code != 0 {
		body = compact(c.Status.String())
	}
	return &contentFields{c.MessageID, c.Type, body, c.Options}
}

func readContent(method Method, fields object, g *guesses) (*Content, error) {
	body, present := fields["body"]
	if !present {
		return nil, phrase.New("the Body is missing")
	}
	content := &Content{
		Type:      readContentType(method, fields.get("Content-Type"), body, g),
		MessageID: fields.get("Message-ID").trimmed(),
		Body:      body.text(),
	}
	switch content.Type {
	case Text:
		for _, option := range fields.get("Options").list() {
			content.Options = append(content.Options, option.text())
		}
	case Photo:
		content.Body = body.trimmed()
	case Presence:
		content.Body = body.word()
		if content.Body != Online && content.Body != Offline {
			return nil, phrase.New("presence is neither online nor offline")
		}
	case ReferStatus:
		var ok bool
		content.Status, ok = parseStatus(strings.TrimPrefix(body.trimmed(), "SIP/2.0 "))
		if !ok {
			return nil, phrase.New("the transfer's status is malformed")
		}
		content.Body = content.Status.String()
	case LiveLocation:
		content.Body = ""
		content.Fix = readLocation(body.object(), g)
		if content.Fix.Point == (Point{}) {
			return nil, phrase.New("location has no usable latitude and longitude")
		}
	}
	return content, nil
}

func readContentType(method Method, found, body value, g *guesses) ContentType {
	name, _, _ := strings.Cut(found.word(), ";")
	name = strings.TrimSpace(name)
	_, subtype, _ := strings.Cut(name, "/")
	for _, known := range []ContentType{Text, Photo, Presence, LiveLocation, ReferStatus} {
		if strings.HasSuffix(string(known), "/"+subtype) {
			return known
		}
	}
	if method == Notify && name != "" {
		return ContentType(name)
	}
	g.add("Content-Type", found)
	switch {
	case method == Message:
		return Text
	case body.word() == Online || body.word() == Offline:
		return Presence
	case len(body.object()) > 0:
		return LiveLocation
	}
	return Text
}
