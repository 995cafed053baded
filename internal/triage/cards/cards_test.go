package cards

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"hinomi/internal/text/textfold"
	"hinomi/session"
	"hinomi/session/wire"
)

var epoch = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)

func TestEveryBuiltInCardIsCompleteAndAsksNobodyToSpeakOrListen(t *testing.T) {
	deck := BuiltIn()
	aloud := regexp.MustCompile(`話|声|聞|叫|呼びかけ|電話|音|(?i)\b(say|tell|speak|talk|shout|listen|hear\b|phone|voice|beep)`)
	for _, card := range deck.Cards {
		for _, language := range Languages() {
			message := deck.Message(card, &session.Call{Language: language})
			if message.Card.Language != language || !message.Card.ModelWritten {
				t.Errorf("%s is not in %s, marked as model-written", card.ID, language)
			}
			for _, text := range append(message.Options, message.Text) {
				if found := aloud.FindString(strings.ReplaceAll(wire.WithoutRuby(text), "手話", "")); found != "" && card.Suits(false) && (language == "ja" || language == "en") {
					t.Errorf("%s has %q", card.ID, found)
				}
				for _, span := range wire.ParseRuby(text) {
					if language == "ja" && span.Reading == "" && strings.ContainsFunc(span.Base, textfold.IsKanji) {
						t.Errorf("%s has no reading for %q", card.ID, span.Base)
					}
				}
			}
		}
	}
	if deck.ApprovedBy != "" {
		t.Error("no doctor has approved the built-in cards")
	}
}

// interview sends the first suggestion again and again, taps the given answers, and returns the cards' IDs.
func interview(invitation wire.Invitation, taps string, count int) string {
	deck, call := BuiltIn(), &session.Call{Invitation: invitation, Language: "ja"}
	var ids []string
	for card := deck.Greeting(call, epoch); len(ids) < count; card = deck.Suggest(call, epoch)[0] {
		message := deck.Message(card, call)
		ids, call.Chat = append(ids, card.ID), append(call.Chat, session.Line{Kind: session.TextLine, Center: "kita", At: epoch, Card: message.Card})
		if index := slices.IndexFunc(card.Answers, func(id string) bool { return slices.Contains(strings.Fields(taps), id) }); index >= 0 {
			call.Chat = append(call.Chat, session.Line{Kind: session.TextLine, Findings: message.Card.Answers[index].Findings})
		}
	}
	return strings.Join(ids, " ")
}

func TestFlows(t *testing.T) {
	here := []wire.Location{{Point: wire.Point{Latitude: 1}}}
	own := wire.Invitation{Service: wire.Ambulance, Rescuee: wire.Self, Locations: here}
	other := wire.Invitation{Service: wire.Ambulance, Rescuee: wire.ThirdParty, Locations: here}
	for _, c := range []struct {
		invitation wire.Invitation
		taps, want string
	}{
		{own, "home chest_pain", "greeting place complaint door_own breathing_own consciousness_own sit_up sweat chest_spread pain_start onset age history"},
		{own, "outdoors burn", "greeting place complaint burns_1 breathing_own consciousness_own burn_size burns_2 burns_3 body_part onset"},
		{own, "home choking", "greeting place complaint choking_own choking_alone door_busy recheck_blockage"},
		{other, "home alert choking adult", "greeting place consciousness_other complaint choking_1 choking_2 choking_3 door_busy choking_4"},
		{other, "building unresponsive gasping child aed_here",
			"greeting place consciousness_other breathing_other cpr_1 cpr_child room cpr_3 cpr_breaths aed_1 aed_2 aed_child aed_3 aed_4 aed_5 door_busy recheck_cpr"},
		{other, "home convulsing usual_breath", "greeting place consciousness_other breathing_other seizure_1 colour seizure_going recovery"},
		{other, "home alert injury severed", "greeting place consciousness_other complaint breathing_awake sweat colour cause bleeding_1 bleeding_2 severed_1"},
		{wire.Invitation{Service: wire.Fire, Locations: []wire.Location{{Name: wire.HomeName}}}, "elsewhere house cannot_get_out",
			"greeting_fire shelter place_named_fire address burning trapped floor keep_open recheck_out"},
		{wire.Invitation{Service: wire.Fire, Locations: here}, "got_out outdoors vehicle", "greeting_fire place_fire burning keep_away trapped injured_outside"},
		{wire.Invitation{Service: wire.Other, Rescuee: wire.Self}, "rescue outdoors gas got_out", "greeting_kind place situation gas address injured_outside"},
		{wire.Invitation{Service: wire.Other, Locations: here}, "rescue outdoors water still_in_water", "greeting_kind place situation water water_throw people keep_open recheck_water"},
		{wire.Invitation{Service: wire.Ambulance, Rescuee: wire.Self, Locations: []wire.Location{{Point: here[0].Point, Accuracy: 300}}}, "building",
			"greeting place complaint address_rough door_own"},
		{wire.Invitation{Service: wire.Returning, Locations: here}, "ambulance_other alert injury", "greeting_callback consciousness_other complaint place"},
		{wire.Invitation{Service: wire.Ambulance, ReferredBy: "nishi"}, "home self", "greeting_transferred patient place complaint"},
	} {
		if got := interview(c.invitation, c.taps, len(strings.Fields(c.want))); got != c.want {
			t.Errorf("with %s:\n got %s\nwant %s", c.taps, got, c.want)
		}
	}
}

func TestSilenceBringsTheNoReplyCardBesideTheNextQuestion(t *testing.T) {
	call := &session.Call{Invitation: wire.Invitation{Service: wire.Ambulance, Rescuee: wire.Self}, Chat: []session.Line{{Kind: session.TextLine, Center: "kita", At: epoch}}}
	if got := BuiltIn().Suggest(call, epoch.Add(silence)); got[0].ID != "place" || got[1].ID != "no_reply_1" {
		t.Errorf("got %s, %s", got[0].ID, got[1].ID)
	}
	if got := BuiltIn().Suggest(call, epoch.Add(silence-time.Second)); got[1].ID == "no_reply_1" {
		t.Error("offered too early")
	}
}

func TestSearch(t *testing.T) {
	for _, query := range []string{"鍵", "かぎ", "カギ", "kagi", "ｋａｇｉ", "genkan 開いて", "unlocked front"} {
		if got := BuiltIn().Search(query); len(got) == 0 || got[0].Finding != "door" {
			t.Errorf("%q does not find the door first", query)
		}
	}
	for kanji, others := range map[string]string{"呼吸": "こきゅう kokyuu", "止血": "しけつ shiketsu", "心肺": "shinpai", "意識": "ishiki"} {
		for query := range strings.FieldsSeq(others) {
			for _, card := range BuiltIn().Search(kanji) {
				if !slices.Contains(BuiltIn().Search(query), card) {
					t.Errorf("%s finds %s, and %s does not", kanji, card.ID, query)
				}
			}
		}
	}
	if len(BuiltIn().Search("zzzq")) != 0 || len(BuiltIn().Search("")) != len(BuiltIn().Cards) {
		t.Error("nonsense finds something, or nothing finds less than all")
	}
}

func TestALanguageWithoutCardsGetsEnglish(t *testing.T) {
	if got := BuiltIn().Message(BuiltIn().Search("door")[0], &session.Call{Language: "fr"}); got.Card.Language != "en" || got.Card.Words.Japanese == "" {
		t.Errorf("got %+v", got.Card)
	}
}

const small = `[findings]
pain = { ja = "痛み" }
[answers]
yes = { ja = "ある" }
no = { ja = "ない" }
[[cards]]
id = "a"
when = ["test=no pain=unset"]
finding = "pain"
answers = ["yes", "no"]
danger = ["yes"]
ja = "痛《いた》みは？"
`

func TestAFaultyFileIsReportedByLineAndTheBuiltInCardsServe(t *testing.T) {
	for _, c := range [][3]string{
		{"", "", ""},
		{`finding = "pain"`, `finding = "ＰＡＩＮ"`, ""},
		{`"no"]`, `"nope"]`, `:10: cards.answers: "nope" is not in [answers]`},
		{"danger", "dangers", ":11: unknown key"},
		{`["yes"]`, `["maybe"]`, ":11: cards.danger"},
		{"いた》", "いた", ":12: cards.ja: a reading"},
		{"test=no", "test=maybe", `:8: cards.when: test cannot be "maybe"`},
		{"pain=unset", "pain = unset", ":8: cards.when"},
		{"ない", "ある", "reads like another answer in ja"},
		{`id = "a"`, `id = a b`, ":7: "},
		{`{ ja = "痛み" }`, `{ en = "Pain" }`, ":2: findings.pain.ja"},
	} {
		path := filepath.Join(t.TempDir(), "cards.toml")
		if err := os.WriteFile(path, []byte(strings.Replace(small, c[0], c[1], 1)), 0o600); err != nil {
			t.Fatal(err)
		}
		deck, err := Load(path)
		if faulty := c[2] != ""; faulty != (err != nil) || faulty != (deck == BuiltIn()) || faulty && !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %q", c[1], err, c[2])
		}
	}
}

func TestTheCardForASilentVoiceCallerIsKeptFromTextCalls(t *testing.T) {
	if card := BuiltIn().Card("no_voice"); card.Suits(false) || !card.Suits(true) {
		t.Errorf("%+v", card)
	}
}
