package rules

import (
	"bytes"
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"sync"
	"time"
	"unicode/utf8"
)

// The rules that hold for both ends of the link.
var (
	envelope  = Must("6", "電文は UTF-8 の JSON で、タグとオブジェクトの配列である", "A frame is UTF-8 JSON: an array of a tag and an object")
	noNull    = Must("6", "値のないフィールドに null を使わない", "A field without a value is not null")
	compact   = Should("6", "電文を整形して送らない", "A frame is not indented")
	requests  = Must("6.1", "リクエストに CSeq、To、From、Date、Call-ID、Via がある", "A request has CSeq, To, From, Date, Call-ID and Via")
	responses = Must("6.2", "応答に Status、CSeq、To、From、Date、Call-ID、Via がある", "A response has Status, CSeq, To, From, Date, Call-ID and Via")
	echoes    = Must("6.2", "応答の CSeq、To、From、Call-ID はリクエストと同じである", "A response repeats its request's CSeq, To, From and Call-ID")
	methods   = Must("7", "定義されたメソッドだけを、決められた向きに使う", "Only the defined methods are used, each in its direction")
	callIDs   = Must("8.1", "Call-ID の形式", "Call-ID has its form")
	cseqForm  = Must("8.2", "CSeq の形式", "CSeq has its form")
	cseqRises = Must("8.2", "新しいリクエストでは CSeq が増える", "A new request has a higher CSeq")
	dates     = Must("8.3", "Date の形式", "Date has its form")
	uris      = Must("8.5", "To と From は net119 の URI である", "To and From are net119 URIs")
	idForm    = Must("8.6", "Message-ID があり、形式どおりである", "Message-ID is there, and has its form")
	idUnique  = Must("8.6", "Message-ID は通報の中で一意である", "A Message-ID is unique in its call")
	statuses  = Must("8.11", "Status の形式", "Status has its form")
	viaEcho   = Must("8.12", "応答の Via は、拡張プロパティも含めてリクエストと同じである", "A response repeats its request's Via, extensions included")
	viaForm   = Must(
		"8.12",
		"Via の各経路に host と organization があり、独自の名前は x- で始まる",
		"Each hop has host and organization, and any name of its own starts with x-",
	)
	only202 = Must("11.2.2", "202 は REFER にだけ返す", "202 answers only a REFER")
	no6xx   = Must("11.5", "6xx を返さない", "No response is a 6xx")
)

func matching(pattern string) form {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("^(?:" + pattern + ")$") }) // not at every start
	return func(v value) bool { return is[string](v) && compiled().MatchString(v.text()) }
}

const fireIDPattern = `[[:alnum:]][[:alnum:]/_]{0,13}[[:alnum:]]`

var (
	isCallID    = matching(`[[:alnum:]][[:alnum:].-]{0,62}[[:alnum:]]`)
	isCSeq      = matching(`\d{1,10} [A-Z]+`)
	isFireID    = matching(fireIDPattern)
	isURI       = matching(`net119:(?:[[:alnum:]]{1,15}@` + fireIDPattern + `\.caller|fire@` + fireIDPattern + `\.callee)`)
	isMessageID = matching(`(?:caller|callee)-` + fireIDPattern + `-[[:alnum:]]+`)
	isStatus    = matching(`[1-6]\d\d \S.*`)
	isOperator  = matching(`[[:alnum:]][[:alnum:]-]{0,8}[[:alnum:]]`)
	isMemo      = optional(matching(`[^\r\n]{0,128}`))
	isHopName   = regexp.MustCompile(`^(?:host|destination|organization|x-.+)$`).MatchString
)

func isTime(layout string) form {
	return func(v value) bool {
		_, err := time.Parse(layout, v.text())
		return err == nil && len(v.text()) == len(layout)
	}
}

const dateLayout = "2006-01-02T15:04:05-0700"

var isDate = isTime(dateLayout)

func isHop(v value) bool {
	hop := v.object()
	for name := range hop {
		if !isHopName(name) {
			return false
		}
	}
	return filled(is[string])(hop["host"]) && isOperator(hop["organization"])
}

// judge goes through a log in its order, and tallies what one end has sent.
type judge struct {
	*Tally
	asked    map[transaction][]Frame // by the other end
	sent     map[transaction]Frame
	highest  map[string]uint64   // CSeq, by Call-ID
	messages map[[2]string]Frame // by Call-ID and Message-ID
}

func newJudge(t *Tally) judge {
	return judge{t, map[transaction][]Frame{}, map[transaction]Frame{}, map[string]uint64{}, map[[2]string]Frame{}}
}

// field judges one field of an object in a frame.
func (j judge) field(rule Rule, f Frame, in object, name string, wanted form) {
	j.noteField(rule, name, wanted(in[name]), f)
}

func (j judge) hear(other Frame) {
	if other.IsRequest() {
		j.asked[other.transaction()] = append(j.asked[other.transaction()], other)
	}
}

// frame judges what every frame must keep to. allowed are the methods of its sender.
func (j judge) frame(f Frame, allowed ...string) {
	known := slices.Contains([]string{"request", "response", "ping", "pong"}, f.tag)
	j.Note(envelope, known && utf8.Valid(f.Raw) && json.Valid(f.Raw), f)
	if !known {
		return
	}
	j.Note(noNull, !holdsNull(f.fields), f)
	j.Note(compact, !bytes.Contains(bytes.TrimSpace(f.Raw), []byte("\n")), f)
	if f.Has("Date") {
		j.Note(dates, isDate(f.fields["Date"]), f)
	}
	switch f.tag {
	case "request":
		j.Note(methods, slices.Contains(allowed, f.method()), f)
		j.request(f)
	case "response":
		j.response(f)
	}
}

func holdsNull(fields object) bool {
	for _, field := range fields {
		if string(field) == "null" || slices.ContainsFunc(append(field.list(), field), func(v value) bool { return holdsNull(v.object()) }) {
			return true
		}
	}
	return false
}

func (j judge) headers(rule Rule, f Frame) {
	for _, name := range []string{"CSeq", "To", "From", "Date", "Call-ID"} {
		j.field(rule, f, f.fields, name, filled(is[string]))
	}
	j.field(rule, f, f.fields, "Via", is[[]value])
}

func (j judge) request(f Frame) {
	j.headers(requests, f)
	j.Note(callIDs, isCallID(f.fields["Call-ID"]), f)
	j.Note(cseqForm, isCSeq(f.fields["CSeq"]) && f.Sequence() <= math.MaxUint32, f)
	j.field(uris, f, f.fields, "To", isURI)
	j.field(uris, f, f.fields, "From", isURI)
	for _, hop := range f.fields["Via"].list() {
		j.Note(viaForm, isHop(hop), f)
	}
	if f.IsRequest("MESSAGE") {
		j.message(f)
	}
	if !f.IsRequest("ACK", "CANCEL", "CALLBACK") { // their numbers are fixed
		j.sequence(f)
	}
}

func sameContent(a, b Frame) bool {
	return a.fields["Body"].equals(b.fields["Body"]) && a.Text("Refer-To") == b.Text("Refer-To")
}

func (j judge) sequence(f Frame) {
	call := f.Text("Call-ID")
	first, repeated := j.sent[f.transaction()]
	highest, begun := j.highest[call]
	if repeated {
		j.Note(cseqRises, sameContent(first, f), first, f)
		return
	}
	j.Note(cseqRises, !begun || f.Sequence() > highest, f)
	j.sent[f.transaction()] = f
	j.highest[call] = max(highest, f.Sequence())
}

func (j judge) message(f Frame) {
	j.Note(idForm, isMessageID(f.fields["Message-ID"]), f)
	key := [2]string{f.Text("Call-ID"), f.Text("Message-ID")}
	first, known := j.messages[key]
	if !known {
		first = f
		j.messages[key] = f
	}
	j.Note(idUnique, sameContent(first, f), first, f)
}

// response passes over the echo if the request is not in the log: that it went unanswered is then the finding.
func (j judge) response(f Frame) {
	j.Note(statuses, isStatus(f.fields["Status"]), f)
	j.Note(only202, f.Code() != 202 || f.method() == "REFER", f)
	j.Note(no6xx, f.Code() < 600, f)
	asked := j.asked[f.transaction()]
	if len(asked) == 0 {
		return
	}
	j.headers(responses, f)
	repeats := func(name string) bool {
		return slices.ContainsFunc(asked, func(request Frame) bool { return request.fields[name].equals(f.fields[name]) })
	}
	for _, name := range []string{"CSeq", "To", "From"} {
		j.noteField(echoes, name, repeats(name), f)
	}
	j.Note(viaEcho, repeats("Via"), f)
}
