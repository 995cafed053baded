package wire

import (
	"encoding/json"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// viaLast is cleanInvite with its Via at the end, where gateways put it.
func viaLast() string {
	const via = `"Via":[{"host":"gw.example.jp","x-hop":{"n":1}}]`
	return strings.TrimSuffix(strings.Replace(cleanInvite, via+",", "", 1), "}]") + "," + via + "}]"
}

func TestABrokenInviteIsSalvagedWithItsVia(t *testing.T) {
	for name, c := range map[string]struct{ old, broken, memo string }{
		"line break":           {`3階`, "3階\r\n302\t号室", "3階\r\n302\t号室"},
		"quotes":               {`3階`, `表札は"山", "川" です`, `表札は"山", "川" です`},
		"a quote at the end":   {`3階`, `表札は"山"`, `表札は"山"`},
		"backslashes":          {`3階`, `A\B \u12 \`, `A\B \u12 \`},
		"trailing comma":       {`"3階"}]`, `"3階",},]`, "3階"},
		"missing comma":        {`"en",`, "\"en\"\n", "3階"},
		"missing brace":        {`119"}},`, `119"},`, "3階"},
		"missing bracket":      {`"3階"}]`, `"3階"}`, "3階"},
		"a brace too many":     {`"3階"}]`, `"3階"}}]`, "3階"},
		"a word without quote": {`"fire"`, `fire`, "3階"},
		"no CSeq number":       {`1 INVITE`, `INVITE`, "3階"},
		"no envelope":          {`["request",`, ``, "3階"},
		"a field in the memo":  {`3階`, "裏\n口\",\"Request-Service\":\"ambulance", "裏\n口"},
	} {
		t.Run(name, func(t *testing.T) {
			raw := []byte(strings.Replace(viaLast(), c.old, c.broken, 1))
			if _, err := Parse(raw); err == nil {
				t.Fatalf("%s is not broken", raw)
			}
			want := mustParse(t, []byte(viaLast()))
			want.Invitation.Locations[0].Memo = c.memo
			got, found := Salvage(raw)
			if !found || !reflect.DeepEqual(got.Invitation, want.Invitation) || string(got.Echo.Via) != string(want.Echo.Via) || got.CSeq != want.CSeq {
				t.Errorf("got %+v via %s", got.Invitation, got.Echo.Via)
			}
		})
	}
}

func TestAnInviteThatIsCutAnywhereAfterItsCallIDIsSalvaged(t *testing.T) {
	for end := strings.Index(cleanInvite, `"Date":`) + len(`"Date":`); end < len(cleanInvite)-1; end++ {
		got, found := Salvage([]byte(cleanInvite[:end]))
		if !found || got.CallID != "c1.example.jp" {
			t.Fatalf("cut at %d: %+v", end, got)
		}
		for _, location := range got.Invitation.Locations {
			if location.Point != (Point{34.5, 135.5}) {
				t.Errorf("cut at %d: %v", end, location)
			}
		}
	}
}

func TestOnlyAWholeMessageIsSalvaged(t *testing.T) {
	whole := request("2 MESSAGE", "\"Body\":\"息は\nしていない\"")
	if got, found := Salvage(whole); !found || got.Content.Body != "息は\nしていない" {
		t.Errorf("got %+v", got.Content)
	}
	if got, found := Salvage(whole[:strings.Index(string(whole), "いない")]); found {
		t.Errorf("half a message was read as %q", got.Content.Body)
	}
}

func TestEveryExampleOfTheSpecificationIsReadAsItIsPrinted(t *testing.T) {
	text, err := os.ReadFile("../../../shared/spec/ts-1022-net119.txt")
	if err != nil {
		t.Skip("the specification is not beside this checkout")
	}
	unfenced := strings.ReplaceAll(string(text), "```", "")
	examples := regexp.MustCompile(`(?ms)^\[ "(request|response|ping)", \{.*?^\}\]`).FindAllString(unfenced, -1)
	if len(examples) < 20 {
		t.Fatalf("only %d examples were found", len(examples))
	}
	for _, example := range examples {
		frame, err := Parse([]byte(example))
		if err != nil || len(frame.Guesses) > 0 || !strings.Contains(string(frame.Echo.Via), `"host"`) {
			t.Errorf("%v: %v, guesses %v, Via %s", frame.CSeq, err, frame.Guesses, frame.Echo.Via)
		}
		if frame.Invitation != nil && len(frame.Invitation.Caller.Contacts) != 1 {
			t.Errorf("%v: contacts %v", frame.CSeq, frame.Invitation.Caller.Contacts)
		}
	}
}

func FuzzSalvage(f *testing.F) {
	f.Add([]byte(viaLast()))
	f.Add(request("2 MESSAGE", "\"Body\":\"a\"b\\\n\",\"Options\":[x,,]"))
	f.Add([]byte(`{"CSeq":"INVITE","Via":` + strings.Repeat("[{", 200)))
	f.Fuzz(func(t *testing.T, raw []byte) {
		frame, _ := Salvage(raw)
		if response := frame.Echo.Respond(StatusOf(Ringing), frame.Date); !json.Valid(response) {
			t.Errorf("the response is %s", response)
		}
	})
}
