package voice

import (
	"cmp"
	"encoding/hex"
	"net/url"
	"regexp"
	"strings"
	"unicode"

	"github.com/emiago/sipgo/sip"

	"hinomi/internal/base/telephone"
	"hinomi/internal/base/textfile"
	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

var (
	addressForm = regexp.MustCompile(`(?i)^(?:tel:([^@]*)|sips?:(?:([^@]*)@)?([\w.-]+|\[[\da-f:.]+\])?)`)
	numberForm  = regexp.MustCompile(`^\+?\d{3,20}$`)
	imeiForm    = regexp.MustCompile(`(?i)(?:^|urn:gsma:imei:)(\d{8}-\d{6}-\d|\d{15}\b)`)
	// No number that is dialled in Japan has so many digits, but for one abroad, which starts with 010.
	imsiForm = regexp.MustCompile(`^(?:00|[1-9]\d)\d{12,13}$`)
	// The number may follow the prefix that hides or shows the caller's own, or the country code.
	emergencyForm = regexp.MustCompile(`^(?:184|186|0|81)?(11[089])$`)
	// MCC and MNC, area and cell, for LTE and for NR (TS 24.229, 7.2A.4.3).
	lteCell = regexp.MustCompile(`^(\d{5,6})([[:xdigit:]]{4})([[:xdigit:]]{7})$`)
	nrCell  = regexp.MustCompile(`^(\d{5,6})([[:xdigit:]]{6})([[:xdigit:]]{9})$`)
)

// purpose is what a call was dialled for.
type purpose struct {
	emergency bool
	service   wire.Service
	agency    string // as in session.Voice
}

// purposeOf judges by all that says what was dialled, as an exchange may have rewritten the Request-URI (RFC 7044).
func purposeOf(invite *sip.Request) purpose {
	dialled := append([]string{invite.Recipient.String(), whole(invite, "To")}, values(invite, "History-Info", "Diversion", "P-Called-Party-ID")...)
	found := purpose{service: wire.Other}
	for _, value := range dialled {
		if next := purposeIn(value); next.emergency && found.service == wire.Other && found.agency == "" {
			found = next
		}
	}
	return found
}

// purposeIn reads one address (3.1.1). An unknown kind of sos is still an emergency (RFC 5031).
func purposeIn(value string) purpose {
	name, _, _ := strings.Cut(strings.ToLower(bare(targetIn(value))), "?")
	kind, isSOS := strings.CutPrefix(name+".", "urn:service:sos.")
	kind, _, _ = strings.Cut(kind, ".")
	digits := emergencyForm.ReplaceAllString(readAddress(value).number, "$1")
	switch {
	case name == "urn:service:ambulance", isSOS && kind == "ambulance":
		return purpose{true, wire.Ambulance, ""}
	case isSOS && kind == "fire":
		return purpose{true, wire.Fire, ""}
	case isSOS && kind == "police", digits == "110":
		return purpose{true, wire.Other, "police"}
	case isSOS && kind == "marine", digits == "118":
		return purpose{true, wire.Other, "marine"}
	}
	return purpose{isSOS || digits == "119" || strings.HasPrefix(name, "sip:sos@"), wire.Other, ""}
}

// address is a tel or SIP URI. Its user is one of a number in national form, an IMSI and an IMEI, or none.
type address struct {
	number, imsi, imei string
	category, domain   string
	isTel              bool
}

func readAddress(value string) (a address) {
	uri, _ := uriIn(value)
	parts := addressForm.FindStringSubmatch(uri)
	if parts == nil {
		return a
	}
	user, _ := url.PathUnescape(parts[1] + parts[2])
	a.isTel = parts[1] != ""
	a.category = textfold.OneLine(strings.ToLower(parameter(user, "cpc")), 20)
	if !strings.HasSuffix(strings.ToLower(parts[3]), ".invalid") {
		a.domain = parts[3]
	}
	withoutMarks := strings.NewReplacer("-", "", ".", "", "(", "", ")", "")
	digits := withoutMarks.Replace(bare(user))
	if country := withoutMarks.Replace(parameter(user, "phone-context")); len(digits) > 6 && digits[0] > '0' && strings.HasPrefix(country, "+") {
		digits = country + digits
	}
	switch {
	case strings.Contains(bare(user), "-") && imeiForm.FindString(bare(user)) == bare(user):
		a.imei = bare(user)
	case imsiForm.MatchString(digits):
		a.imsi = digits
	case numberForm.MatchString(digits) && strings.Trim(digits, "+0") != "":
		a.number = telephone.National(digits)
	}
	return a
}

// voiceOf reads who is calling. Privacy is passed over, as it does not hold against the answering point.
func voiceOf(invite *sip.Request) (v session.Voice) {
	var asserted address // the one with the number, and of two the tel URI
	for _, value := range values(invite, "P-Asserted-Identity") {
		next := readAddress(value)
		if next.number != "" && (asserted.number == "" || next.isTel && !asserted.isTel) {
			asserted = next
		}
		v.IMSI = cmp.Or(v.IMSI, next.imsi)
		v.Category = cmp.Or(v.Category, next.category)
		if next.imsi == "" {
			v.Way.CallerDomain = cmp.Or(v.Way.CallerDomain, next.domain)
		}
	}
	v.Number = asserted.number
	contact := firstValue(invite, "Contact")
	if found := imeiForm.FindStringSubmatch(parameter(contact, "+sip.instance")); found != nil {
		v.IMEI = found[1]
	}
	v.IMSI = cmp.Or(readAddress(contact).imsi, v.IMSI)
	for _, value := range append([]string{whole(invite, "From")}, values(invite, "P-Preferred-Identity", "Remote-Party-ID")...) {
		claimed := readAddress(value)
		v.Number = cmp.Or(v.Number, claimed.number)
		v.IMSI = cmp.Or(v.IMSI, claimed.imsi)
		v.IMEI = cmp.Or(v.IMEI, claimed.imei)
	}
	if own := readAddress(contact).number; len(own) >= 10 && own[0] == '0' {
		v.Number = cmp.Or(v.Number, own)
	}
	v.Unasserted = v.Number != asserted.number
	route := readAddress(firstValue(invite, "Route"))
	v.Way.OwnNumber, v.Way.OwnDomain = route.number, route.domain
	v.Way.CallerDomain = cmp.Or(v.Way.CallerDomain, readAddress(whole(invite, "From")).domain)
	v.Way.ByURN = strings.EqualFold(invite.Recipient.Scheme, "urn")
	v.Cell = cellOf(invite)
	v.UserInfo = userInfo(invite)
	return v
}

// cellOf takes the first header that names a cell, or else the first.
func cellOf(invite *sip.Request) (cell session.Cell) {
	for _, value := range values(invite, "P-Access-Network-Info") {
		access := textfold.OneLine(bare(value), 40)
		id := textfold.OneLine(parameter(value, "utran-cell-id-3gpp"), 40)
		for _, form := range []*regexp.Regexp{lteCell, nrCell} {
			if parts := form.FindStringSubmatch(id); parts != nil {
				return session.Cell{Access: access, Network: parts[1], Area: parts[2], ID: parts[3]}
			}
		}
		cell = cmp.Or(cell, session.Cell{Access: access, ID: id})
	}
	return cell
}

// userInfo reads User-to-User (RFC 7433 and 7434). Its content is for the two centers to agree on,
// so what is not text is shown as it came.
func userInfo(invite *sip.Request) string {
	var all []string
	for _, value := range values(invite, "User-to-User") {
		shown := strings.Trim(bare(value), `"`)
		if octets, err := hex.DecodeString(shown); err == nil && len(octets) > 1 {
			if octets[0] < ' ' { // ISDN's protocol discriminator
				octets = octets[1:]
			}
			binary := func(c rune) bool { return unicode.IsControl(c) && !unicode.IsSpace(c) }
			if text, err := textfile.Decode(octets); err == nil && !strings.ContainsFunc(text, binary) {
				shown = text
			}
		}
		all = append(all, shown)
	}
	return textfold.OneLine(strings.Join(all, " / "), 1000)
}
