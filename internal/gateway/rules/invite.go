package rules

import (
	"math"
	"slices"
	"strings"
)

var (
	noPractice   = Must("5.15", "練習通報は端末に届かない", "A practice call does not reach a terminal")
	sessionIDs   = Must("8.10", "Session-ID の形式", "Session-ID has its form")
	referrers    = Must("8.9", "Referred-By は消防指令センターの識別子である", "Referred-By is a center's identifier")
	callFields   = Must("9", "INVITE に通報のフィールドがあり、値が定義どおりである", "An INVITE has the call's fields, with the defined values")
	bestFirst    = Must("9.7", "Locations は優先度の高い順である", "Locations come with the best first")
	returning    = Must("9.9", "呼び返し通報の Call-Mode は emergency である", "A returning call is an emergency")
	thirdParties = Must("9.10", "third-party は救急の通報だけである", "Only an ambulance call is third-party")
	places       = Must("10.1", "通報地点のプロパティ", "A location has its properties")
	callers      = Must("10.2", "通報者情報のプロパティ", "Caller has its properties")
	privacy      = Must("10.2", "緊急連絡先は本人の救急通報にだけ付ける", "Contacts come only with a caller's own ambulance call")
	persons      = Must("10.3", "登録情報のプロパティ", "The personal information has its properties")
	homes        = Must("10.4", "自宅の緯度経度", "The home has a latitude and a longitude")
	contacts     = Must("10.5", "緊急連絡先のプロパティ", "A contact has its properties")
	regions      = Must("10.6", "登録先の消防指令センターのプロパティ", "The user's own center has its properties")

	providers = []string{"gps", "network", "preset", "map"} // the best first
	isNumber  = optional(matching(`\d{0,15}`))
	isMailbox = matching(`[^@\s]+@[^@\s]+`)
)

// property is a field's name with its form.
type property struct {
	name string
	form form
}

func (j judge) properties(rule Rule, f Frame, in object, wanted ...property) {
	for _, p := range wanted {
		j.field(rule, f, in, p.name, p.form)
	}
}

func degrees(limit float64) form {
	return func(v value) bool {
		number, ok := decoded[float64](v)
		return ok && math.Abs(number) <= limit && !strings.ContainsAny(string(v), "eE")
	}
}

var point = []property{{"latitude", degrees(90)}, {"longitude", degrees(180)}}

func (j judge) invite(f Frame) {
	j.properties(callFields, f, f.fields,
		property{"Call-Mode", oneOf("emergency", "training")},
		property{"Call-Test", func(v value) bool { return string(v) == "0" || string(v) == "1" }},
		property{"Secure-Call", is[bool]},
		property{"Caller", is[object]},
		property{"Language", matching(`[a-z]{2}`)},
		property{"Locations", is[[]value]},
		property{"Request-Service", oneOf("ambulance", "fire", "unknown", "callback")},
		property{"Rescuee", oneOf("caller", "third-party")},
		property{"User-Agent", is[string]},
	)
	service := f.Text("Request-Service")
	j.Note(noPractice, f.Text("Call-Mode") != "training", f)
	j.Note(thirdParties, f.Text("Rescuee") != "third-party" || service == "ambulance", f)
	if service == "callback" {
		j.Note(returning, f.Text("Call-Mode") == "emergency", f)
	}
	if f.Has("Session-ID") {
		j.Note(sessionIDs, isCallID(f.fields["Session-ID"]), f)
	}
	if f.Has("Referred-By") {
		j.Note(referrers, isFireID(f.fields["Referred-By"]), f)
		j.Note(memos, isMemo(f.fields["Refer-Memo"]), f)
	}
	j.locations(f)
	if caller := f.fields["Caller"].object(); caller != nil {
		j.caller(f, caller)
	}
}

func (j judge) locations(f Frame) {
	var ranks []int
	for _, entry := range f.fields["Locations"].list() {
		place := entry.object()
		name := optional(upTo(15))
		if place["provider"].text() == "preset" {
			name = filled(upTo(15))
		}
		j.properties(places, f, place, point...)
		j.properties(
			places,
			f,
			place,
			property{
				"provider",
				oneOf(providers...),
			},
			property{"name", name},
			property{"accuracy", optional(is[float64])},
			property{"memo", optional(upTo(64))},
		)
		ranks = append(ranks, slices.Index(providers, place["provider"].text()))
	}
	if len(ranks) > 1 {
		j.Note(bestFirst, slices.IsSorted(ranks), f)
	}
}

func (j judge) caller(f Frame, caller object) {
	kin := caller["emergency-contacts"].list()
	j.properties(callers, f, caller,
		property{"region", isFireID},
		property{"uid", matching(`[[:alnum:]]{1,15}`)},
		property{"email", isMailbox},
		property{"last-modified", isDate},
		property{"personal-information", is[object]},
		property{"emergency-contacts", optional(func(v value) bool { return is[[]value](v) && len(kin) <= 3 })},
		property{"region-information", is[object]},
	)
	ownAmbulance := f.Text("Request-Service") == "ambulance" && f.Text("Rescuee") != "third-party" && f.Text("Call-Mode") != "training"
	j.Note(privacy, ownAmbulance || len(kin) == 0 && !f.Has("emergency-contacts"), f)
	if person := caller["personal-information"].object(); person != nil && f.Text("Call-Mode") != "training" {
		j.properties(
			persons,
			f,
			person,
			property{"name", filled(upTo(30))},
			property{"kana", optional(upTo(30))},
			property{"address", filled(upTo(64))},
			property{
				"tel",
				isNumber,
			},
			property{"fax", isNumber},
			property{"sex", oneOf("male", "female")},
			property{"birthday", isTime("2006-01-02")},
		)
		j.properties(homes, f, person["location"].object(), point...)
	}
	for _, entry := range kin {
		contact := entry.object()
		j.properties(contacts, f, contact,
			property{"name", filled(upTo(30))}, property{"kana", optional(upTo(30))}, property{"relation", filled(upTo(15))},
			property{"tel", isNumber}, property{"fax", isNumber}, property{"email", optional(isMailbox)})
		j.noteField(contacts, "tel/fax/email", contact["tel"].text()+contact["fax"].text()+contact["email"].text() != "", f)
	}
	if region := caller["region-information"].object(); region != nil {
		j.properties(regions, f, region, property{"name", filled(is[string])}, property{"tel", filled(is[string])})
	}
}
