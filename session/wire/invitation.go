package wire

import "strings"

// Service is the kind of help asked for (9.9).
type Service string

// The services of 9.9.
const (
	Ambulance Service = "ambulance"
	Fire      Service = "fire"
	Other     Service = "unknown"
	Returning Service = "callback"
)

// Rescuee says who needs help (9.10).
type Rescuee string

// The values of 9.10, and ours for an INVITE that does not say.
const (
	Self           Rescuee = "caller"
	ThirdParty     Rescuee = "third-party"
	UnknownRescuee Rescuee = "unknown"
)

// Mode tells an emergency from the caller's own practice (9.2).
type Mode string

// The modes of 9.2.
const (
	Emergency Mode = "emergency"
	Training  Mode = "training"
)

// Invitation is what an INVITE says about the call (9).
type Invitation struct {
	Mode       Mode       `json:"Call-Mode"`
	Test       int        `json:"Call-Test"` // 1 for a test call, else 0
	Secure     bool       `json:"Secure-Call"`
	Rescuee    Rescuee    `json:"Rescuee"`
	Service    Service    `json:"Request-Service"`
	ReferredBy string     `json:"Referred-By,omitempty"`
	ReferMemo  string     `json:"Refer-Memo,omitempty"`
	Language   string     `json:"Language"`
	Locations  []Location `json:"Locations"`
	UserAgent  string     `json:"User-Agent"`
	Caller     Caller     `json:"Caller"`
}

// Caller is a Caller-Information (10.2).
type Caller struct {
	Region       string    `json:"region"`
	UID          string    `json:"uid"`
	Email        string    `json:"email"`
	LastModified string    `json:"last-modified"`
	Person       Person    `json:"personal-information"`
	Contacts     []Contact `json:"emergency-contacts"`
	HomeCenter   Center    `json:"region-information"`
}

// Person is a Personal-Information (10.3).
type Person struct {
	Name     string `json:"name"`
	Kana     string `json:"kana"`
	Address  string `json:"address"`
	Tel      string `json:"tel"`
	Fax      string `json:"fax"`
	Sex      string `json:"sex"`
	Birthday string `json:"birthday"`
	Home     Point  `json:"location,omitzero"`
}

// Contact is an Emergency-Contact (10.5).
type Contact struct {
	Name     string `json:"name"`
	Kana     string `json:"kana"`
	Relation string `json:"relation"`
	Tel      string `json:"tel"`
	Fax      string `json:"fax"`
	Email    string `json:"email"`
}

// Center is a Region-Information (10.6), with the address that the example of 5.13 adds.
type Center struct {
	Name    string `json:"name"`
	Address string `json:"address,omitempty"`
	Tel     string `json:"tel"`
}

// readInvitation cannot fail. Where it must guess, it guesses a real emergency.
func readInvitation(fields object, g *guesses) *Invitation {
	invitation := &Invitation{
		Mode:       oneOf(g, "Call-Mode", fields.get("Call-Mode"), Emergency, Emergency, Training),
		Secure:     g.flag("Secure-Call", fields.get("Secure-Call"), true),
		Rescuee:    oneOf(g, "Rescuee", fields.get("Rescuee", "Rescuer"), UnknownRescuee, Self, ThirdParty),
		Service:    oneOf(g, "Request-Service", fields.get("Request-Service"), Other, Ambulance, Fire, Other, Returning),
		ReferredBy: fields.get("Referred-By").trimmed(),
		ReferMemo:  fields.get("Refer-Memo").trimmed(),
		Language:   readLanguage(fields.get("Language"), g),
		Locations:  []Location{},
		UserAgent:  fields.get("User-Agent").trimmed(),
		Caller:     readCaller(fields, g),
	}
	if g.flag("Call-Test", fields.get("Call-Test"), false) {
		invitation.Test = 1
	}
	for _, entry := range fields.get("Locations").list() {
		// An entry without a position may still carry the memo with the room number.
		location := readLocation(entry.object(), g)
		if location.Point != (Point{}) || location.Memo != "" || location.Name != "" {
			invitation.Locations = append(invitation.Locations, location)
		}
	}
	return invitation
}

func readLanguage(found value, g *guesses) string {
	code, _, _ := strings.Cut(strings.ReplaceAll(found.word(), "_", "-"), "-")
	if len(code) < 2 || len(code) > 3 || strings.Trim(code, "abcdefghijklmnopqrstuvwxyz") != "" {
		g.add("Language", found)
		return "ja"
	}
	return code
}

// readCaller looks for contacts and the home center inside Caller (10.2) and beside it (5.2).
func readCaller(invite object, g *guesses) Caller {
	fields := invite.get("Caller").object()
	if len(fields) == 0 {
		g.add("Caller", invite.get("Caller"))
	}
	caller := Caller{
		Region:       fields.get("region").trimmed(),
		UID:          fields.get("uid").trimmed(),
		Email:        fields.get("email").trimmed(),
		LastModified: fields.get("last-modified").trimmed(),
		Person:       readPerson(fields.get("personal-information").object()),
		Contacts:     []Contact{},
	}
	contacts := fields.get("emergency-contacts").list()
	if len(contacts) == 0 {
		contacts = invite.get("emergency-contacts").list()
	}
	for _, entry := range contacts {
		if contact := readContact(entry.object()); contact != (Contact{}) {
			caller.Contacts = append(caller.Contacts, contact)
		}
	}
	caller.HomeCenter = readCenter(fields)
	if caller.HomeCenter == (Center{}) {
		caller.HomeCenter = readCenter(invite)
	}
	return caller
}

func readPerson(fields object) Person {
	return Person{
		Name:     fields.get("name").trimmed(),
		Kana:     fields.get("kana").trimmed(),
		Address:  fields.get("address").trimmed(),
		Tel:      fields.get("tel").trimmed(),
		Fax:      fields.get("fax").trimmed(),
		Sex:      fields.get("sex").word(),
		Birthday: fields.get("birthday").trimmed(),
		Home:     readPoint(fields.get("location").object(), new(guesses)),
	}
}

func readContact(fields object) Contact {
	return Contact{
		Name:     fields.get("name").trimmed(),
		Kana:     fields.get("kana").trimmed(),
		Relation: fields.get("relation").trimmed(),
		Tel:      fields.get("tel").trimmed(),
		Fax:      fields.get("fax").trimmed(),
		Email:    fields.get("email").trimmed(),
	}
}

func readCenter(parent object) Center {
	fields := parent.get("region-information").object()
	return Center{fields.get("name").trimmed(), fields.get("address").trimmed(), fields.get("tel").trimmed()}
}
