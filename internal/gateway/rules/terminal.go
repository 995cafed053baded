package rules

import "strings"

var (
	ruby      = Must("5.8", "ルビの制御文字は 3 つ一組で使う", "Ruby's three control characters come as a set")
	noPing    = Must("6.3", "端末は ping を送らない", "A terminal sends no ping")
	plainText = Must("7.5", "端末の MESSAGE は text/plain で、Body がある", "A terminal's MESSAGE is text/plain, with a Body")
	referrals = Must("7.7", "REFER の Refer-To と Referred-By", "A REFER has Refer-To and Referred-By")
	byCallee  = Must("8.6", "端末の Message-ID は callee- で始まる", "A terminal's Message-ID starts with callee-")
	memos     = Must("8.8", "Refer-Memo は改行のない 128 文字以内である", "Refer-Memo is one line of at most 128 characters")
	options   = Must("9.8", "Options は文字列の配列である", "Options is a list of strings")

	hasWholeRuby = matching(`(?:[^\x{fff9}-\x{fffb}]|\x{fff9}[^\x{fff9}-\x{fffb}]+\x{fffa}[^\x{fff9}-\x{fffb}]*\x{fffb})*`)
)

// OfTerminal tallies the form of all that a terminal has sent in a log. What it did, and when, is for the caller to judge.
func OfTerminal(log []Frame, t *Tally) {
	t.Expect(envelope, noNull, compact, requests, responses, echoes, methods, callIDs, cseqForm, cseqRises, dates, uris, idForm, idUnique,
		statuses, viaEcho, only202, no6xx, noPing, plainText, referrals, byCallee, memos) // the rest judge what a terminal may leave out
	j := newJudge(t)
	for _, f := range log {
		if !f.ByTerminal {
			j.hear(f)
			continue
		}
		j.frame(f, "MESSAGE", "BYE", "REFER", "CALLBACK")
		j.Note(noPing, f.tag != "ping", f)
		switch {
		case f.IsRequest("MESSAGE"):
			j.terminalsMessage(f)
		case f.IsRequest("REFER"):
			j.field(referrals, f, f.fields, "Refer-To", isFireID)
			j.field(referrals, f, f.fields, "Referred-By", filled(is[string])) // a name by 7.7, and an identifier by 8.9
			j.Note(memos, isMemo(f.fields["Refer-Memo"]), f)
		}
	}
}

func (j judge) terminalsMessage(f Frame) {
	j.field(plainText, f, f.fields, "Content-Type", oneOf("text/plain"))
	j.field(plainText, f, f.fields, "Body", filled(is[string]))
	j.Note(byCallee, strings.HasPrefix(f.Text("Message-ID"), "callee-"), f)
	if f.Has("Options") {
		j.Note(options, listOf(is[string])(f.fields["Options"]), f)
	}
	for _, text := range append(f.fields["Options"].list(), f.fields["Body"]) {
		if strings.ContainsAny(text.text(), "\ufff9\ufffa\ufffb") {
			j.Note(ruby, hasWholeRuby(text), f)
		}
	}
}
