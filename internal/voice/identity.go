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
	imsiForm    = regexp.MustCompile(`^\d{14,15}$`)
	imeiForm    = regexp.MustCompile(`(?i)urn:gsma:imei:([\d-]{14,18})`)
	// MCC and MNC, area and cell, for LTE and for NR (TS 24.229, 7.2A.4.3).
	lteCell = regexp.MustCompile(`^(\d{5,6})([[:xdigit:]]{4})([[:xdigit:]]{7})$`)
	nrCell  = regexp.MustCompile(`^(\d{5,6})([[:xdigit:]]{6})([[:xdigit:]]{9})$`)
)

// serviceOf reads a Request-URI (3.1.1). An unknown kind of sos is still an emergency (RFC 5031).
func serviceOf(uri sip.Uri) (service wire.Service, agency string, emergency bool) {
	name := strings.ToLower(bare(uri.String()))
	kind, isSOS := strings.CutPrefix(name+".", "urn:service:sos.")
	kind, _, _ = strings.Cut(kind, ".")
	switch {
	case name == "urn:service:ambulance", isSOS && kind == "ambulance":
		return wire.Ambulance, "", true
	case isSOS && kind == "fire":
		return wire.Fire, "", true
	case isSOS && (kind == "police" || kind == "marine"):
		return wire.Other, kind, true
	}
	return wire.Other, "", isSOS || readAddress(uri.String()).number == "119"
}

// address is a tel or SIP URI. Its number is national, or empty.
type address struct{ number, category, domain string }

func readAddress(value string) (a address) {
	if open := strings.LastIndex(value, "<"); open >= 0 {
		value, _, _ = strings.Cut(value[open+1:], ">")
	}
	parts := addressForm.FindStringSubmatch(value)
	if parts == nil {
		return a
	}
	user, _ := url.PathUnescape(parts[1] + parts[2])
	a.category = textfold.OneLine(strings.ToLower(parameter(user, "cpc")), 20)
	a.domain = parts[3]
	if strings.HasSuffix(strings.ToLower(a.domain), ".invalid") {
		a.domain = ""
	}
	if number := strings.NewReplacer("-", "", ".", "", "(", "", ")", "").Replace(bare(user)); numberForm.MatchString(number) {
		a.number = telephone.National(number)
	}
	return a
}

// voiceOf reads who is calling. Privacy is passed over, as it does not hold against the answering point.
func voiceOf(invite *sip.Request) (v session.Voice) {
	for _, value := range values(invite, "P-Asserted-Identity") {
		asserted := readAddress(value)
		v.Number = cmp.Or(v.Number, asserted.number)
		v.Category = cmp.Or(v.Category, asserted.category)
		v.Way.CallerDomain = cmp.Or(v.Way.CallerDomain, asserted.domain)
	}
	if contact := invite.Contact(); contact != nil {
		if imsiForm.MatchString(contact.Address.User) {
			v.IMSI = contact.Address.User
		}
		if found := imeiForm.FindStringSubmatch(contact.Value()); found != nil {
			v.IMEI = found[1]
		}
	}
	if v.Number == v.IMSI {
		v.Number = ""
	}
	from := readAddress(invite.From().Value())
	if v.Number == "" && v.IMSI == "" && v.IMEI == "" && from.number != "" {
		v.Number, v.Unasserted = from.number, true
	}
	if route := invite.Route(); route != nil {
		own := readAddress(route.Value())
		v.Way.OwnNumber, v.Way.OwnDomain = own.number, own.domain
	}
	v.Way.CallerDomain = cmp.Or(v.Way.CallerDomain, from.domain)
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
