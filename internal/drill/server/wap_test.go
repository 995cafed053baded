package server

import (
	"bytes"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"

	"hinomi/internal/gateway"
	"hinomi/internal/records/gatewayreport"
	"hinomi/internal/testkit/browser"
	"hinomi/internal/text/words"
	"hinomi/session"
	"hinomi/session/wire"
)

// featurePhone reads and writes Shift_JIS, keeps no cookie, and holds every page against the DTD.
type featurePhone struct {
	*testing.T
	origin, forwardedFor string
	page                 string
}

func (p *featurePhone) load(path, form string) string {
	p.Helper()
	method := http.MethodGet
	if form != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(p.Context(), method, p.origin+strings.ReplaceAll(path, "&amp;", "&"), strings.NewReader(form))
	must(p.T, err)
	request.Header = http.Header{"User-Agent": {"DoCoMo/2.0 N905i"}, "Content-Type": {"application/x-www-form-urlencoded"}, "X-Forwarded-For": {p.forwardedFor}}
	response, err := http.DefaultClient.Do(request)
	must(p.T, err)
	defer response.Body.Close()
	raw, err := io.ReadAll(response.Body)
	must(p.T, err)
	if response.Header.Get("Content-Type") != "application/xhtml+xml; charset=Shift_JIS" || len(response.Cookies()) > 0 {
		p.Fatal(response.Header)
	}
	if !testing.Short() {
		validate := exec.CommandContext(p.Context(), "xmllint", "--nonet", "--valid", "--noout", "-")
		validate.Stdin = bytes.NewReader(raw)
		if faults, err := validate.CombinedOutput(); err != nil {
			p.Fatalf("%v: %s", err, faults)
		}
	}
	decoded, err := japanese.ShiftJIS.NewDecoder().Bytes(raw)
	must(p.T, err)
	p.page = string(decoded)
	return p.page
}

func (p *featurePhone) follow(label string) {
	p.Helper()
	p.load(p.find(`href="([^"]*)"[^>]*>[^<]*`+label), "")
}

func (p *featurePhone) find(pattern string) string {
	p.Helper()
	found := regexp.MustCompile(pattern).FindStringSubmatch(p.page)
	if found == nil {
		p.Fatalf("no %s in %s", pattern, p.page)
	}
	return found[1]
}

// form returns what pressing a button sends, so that it can be sent again. typed holds names and values in turns.
func (p *featurePhone) form(button string, typed ...string) (send func()) {
	p.Helper()
	var whole string
	for _, form := range strings.SplitAfter(p.page, "</form>") {
		if _, rest, _ := strings.Cut(form, "<form"); strings.Contains(rest, `value="`+button+`"`) {
			whole = rest
		}
	}
	for _, hidden := range regexp.MustCompile(`"hidden" name="(\w+)" value="([^"]*)"`).FindAllStringSubmatch(whole, -1) {
		typed = append(typed, hidden[1], hidden[2])
	}
	values := url.Values{}
	for i := 0; i < len(typed); i += 2 {
		encoded, _ := japanese.ShiftJIS.NewEncoder().String(typed[i+1])
		values.Set(typed[i], encoded)
	}
	action := regexp.MustCompile(`action="([^"]*)"`).FindStringSubmatch(whole)
	if action == nil {
		p.Fatalf("no button %s in %s", button, p.page)
	}
	return func() { p.load(action[1], values.Encode()) }
}

func (p *featurePhone) shows(text string) { p.Helper(); p.find("(" + regexp.QuoteMeta(text) + ")") }

func (p *featurePhone) reloadUntil(text string) {
	p.Helper()
	for !strings.Contains(p.page, text) {
		p.follow("更新")
	}
}

func chatOf(s *Server) (said []string) {
	s.Gateway.Do(func() {
		for _, line := range s.Site.Phones[0].View().Chat {
			if line.Center == "" {
				said = append(said, line.Body)
			}
		}
	})
	return said
}

func TestAFeaturePhoneCallsInShiftJISWithoutTLSAndSendsNothingTwice(t *testing.T) {
	t.Parallel()
	server := start(t, io.Discard, "# [wap2]", "[wap2]\nplain = '127.0.0.1:0'", `# fallback = "mihon"`, `fallback = "kakuu"`)
	d, phone := connect(t, server, "kakuu"), &featurePhone{T: t, origin: server.PlainURL}
	path := server.Site.Phones[0].Path()
	phone.load(path, "")
	phone.shows("暗号化されていません")
	dial := phone.form("通報する", "kind", "2", "place", phone.find(`value="(\w+)" />職場`), "text", "表の ｿﾌﾄ館")
	dial()
	phone.shows("呼び出しています")
	call := d.answer()
	if at := call.Invitation.Locations[0]; call.Invitation.Secure || call.Invitation.Service != wire.Fire || at.Name != "職場" || at.Memo != "表の ｿﾌﾄ館" {
		t.Errorf("%+v", call.Invitation)
	}
	if err := d.Desk.Refer(call.ID, session.Referral{To: "mihon"}); err == nil {
		t.Error("an insecure call is transferred")
	}

	must(t, d.Desk.Say(call.ID, session.Message{Text: "\ufff9煙\ufffaけむり\ufffbは <b>𠮷\v〜？", Options: []string{"\ufff9見\ufffaみ\ufffbえる", "ない"}}))
	phone.reloadUntil("煙(けむり)は &lt;b&gt;&#134071;～？")
	tap := phone.form("見(み)える")
	tap()
	tap()
	phone.follow("文字を 書く")
	say, sayOther, sayNothing := phone.form("送る", "text", "十能 &#128293;"), phone.form("送る", "text", "2階"), phone.form("送る", "text", " ")
	say()
	say()
	sayOther()
	dial()
	sayNothing()
	phone.shows("送れませんでした")
	phone.follow("文字を 書く")
	phone.form("送る", "text", "2階")()
	phone.follow("文字を 書く")
	late := phone.form("送る", "text", "おそい")
	d.hears("十能 🔥")
	if said := strings.Join(chatOf(server), "|"); said != "見える|十能 🔥|2階|2階" || len(d.Desk.Calls()) != 1 {
		t.Error(said)
	}

	must(t, d.Desk.HangUp(call.ID))
	phone.follow("もどる")
	phone.reloadUntil("通報は 終わりました")
	late()
	phone.shows("おそい")
	dial()
	phone.shows("通報は 終わりました")
	must(t, d.Desk.CallBack(call.ID))
	d.await("the call-back", func(c *session.Call) bool { return c.CallBack.Stage == session.Done })
	var mails []gateway.Mail
	server.Gateway.Do(func() { mails = server.Gateway.Outbox() })
	phone.load(strings.TrimPrefix(mails[0].URL, server.PlainURL), "")
	phone.shows("呼び返しです")
	phone.form("通報する", "text", "公園")()
	d.answer()
	d.hears("公園")
	phone.load(path+"0", "")
	phone.shows("この URL は使えません")

	var report gatewayreport.Report
	events, err := d.Journal.Events(t.Context(), call.ID)
	must(t, err)
	report.Add(events)
	if text := report.Text(words.English); report.Calls() != 1 || !strings.Contains(text, "specification\n  None") {
		t.Error(text)
	}
}

func TestAWholeCallInChromiumWithScriptsOff(t *testing.T) {
	t.Parallel()
	for _, charset := range []string{"Shift_JIS", "UTF-8"} {
		server := start(t, io.Discard)
		d, phone := connect(t, server, "mihon"), browser.OpenWithoutScripts(t, server.Site.Phones[0].URL())
		phone.Follow("noscript a")
		phone.MustNavigate(server.Site.Phones[0].URL() + "/wap?charset=" + charset)
		phone.Await("どうしましたか")
		phone.MustElementR("label", "自宅").MustEval(`() => this.click()`)
		phone.Keep("wap-start")
		phone.Follow("[value=通報する]")
		phone.Await("呼び出しています")
		call := d.answer()
		must(t, d.Desk.Say(call.ID, d.Triage.Deck().Message(d.Triage.Deck().Card("breathing_own"), call)))
		phone.Await("息(いき)") // by the page's own reload
		phone.Keep("wap-chat")
		phone.Follow("[type=submit]")
		phone.Follow("[accesskey='1']")
		phone.MustElement("textarea").MustEval(`() => { this.value = "𠮷田 <i>です" }`)
		phone.Keep("wap-write")
		phone.Follow("[value=送る]")
		d.hears("𠮷田 <i>です")
		phone.MustReload()
		phone.Await("𠮷田 <i>です")
		must(t, d.Desk.HangUp(call.ID))
		d.await("the end", func(c *session.Call) bool { return c.State() == session.Ended })
		phone.Follow("[accesskey='5']")
		phone.Await("通報は 終わりました")
		phone.Keep("wap-over")
		if said := chatOf(server); len(said) != 2 || !call.Invitation.Secure || call.Invitation.Locations[0].Name != wire.HomeName {
			t.Errorf("%s: %q, %+v", charset, said, call.Invitation)
		}
	}
}

func TestACallFromAbroadIsRefusedButOneUnderWayIsNot(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "japan.txt")
	must(t, os.WriteFile(file, []byte("203.0.113.0/24\n2001:db8::/48\n"), 0o600))
	for proxies, want := range map[string]string{"[]": "どうしましたか", "['127.0.0.1']": "海外からは 通報できません"} {
		server := start(t, io.Discard, "# [abroad]", "[abroad]\nfile = '"+file+"'\nproxies = "+proxies)
		path := server.Site.Phones[0].Path()
		phone := &featurePhone{T: t, origin: strings.TrimSuffix(server.Site.Phones[0].URL(), path), forwardedFor: "203.0.113.1"}
		phone.load(path, "")
		dial := phone.form("通報する", "kind", "0")
		for _, phone.forwardedFor = range []string{"198.51.100.1", "203.0.113.1, 2001:db8:1::1"} {
			phone.load(path, "")
			phone.shows(want)
		}
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, phone.origin+path, nil)
		request.Header.Set("X-Forwarded-For", "198.51.100.1")
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		page, _ := io.ReadAll(response.Body)
		must(t, response.Body.Close())
		if !strings.Contains(string(page), want) {
			t.Errorf("the smartphone gets %s", page)
		}
		if dial(); proxies != "[]" {
			phone.shows(want)
		}
		phone.forwardedFor = "203.0.113.1"
		dial()
		phone.forwardedFor = "198.51.100.1"
		phone.load(path, "")
		phone.shows("呼び出しています")
		phone.forwardedFor = ""
		phone.form("通報を やめる")()
		phone.shows("通報を やめました")
	}
}

func TestUsersAreAddedChangedAndStoppedWithoutARestart(t *testing.T) {
	t.Parallel()
	said := make(notes, 100)
	server := start(t, said)
	d, taro := connect(t, server, "mihon"), server.Site.Phones[0]
	save := func(edits ...string) {
		must(t, os.WriteFile(server.config.path, []byte(strings.NewReplacer(edits...).Replace(Example)), 0o600))
	}
	path := taro.Path()
	phone := &featurePhone{T: t, origin: strings.TrimSuffix(taro.URL(), path)}

	save("見本 太郎", "見本 次郎", `"momoko"`, `"sakura"`)
	said.await(t, "the user sakura@mihon is added: http")
	said.await(t, "the user momoko@mihon is stopped")
	phone.load(path, "")
	phone.form("通報する", "kind", "0")()
	call := d.answer()
	if call.Invitation.Caller.Person.Name != "見本 次郎" {
		t.Errorf("%+v", call.Invitation.Caller)
	}

	save(`sex = "male"`, `sex = "?"`)
	server.reloadUsers()
	said.await(t, "the users stay as they were")
	save(`uid = "taro"`, "uid = 'taro'\nstopped = true")
	server.reloadUsers()
	phone.reloadUntil("文字を 書く")
	must(t, d.Desk.HangUp(call.ID))
	phone.reloadUntil("通報は 終わりました")
	phone.follow("新しく")
	phone.form("通報する", "kind", "0")()
	phone.shows("送れませんでした")
	phone.load(server.Site.Phones[3].Path(), "") // sakura, whom the last file leaves out
	phone.shows("この URL は使えません")
}

func TestOnlyAChangeToAnotherSettingAsksForARestart(t *testing.T) {
	t.Parallel()
	said := make(notes, 100)
	server := start(t, said)
	save := func(old, with string) {
		must(t, os.WriteFile(server.config.path, []byte(strings.Replace(Example, old, with, 1)), 0o600))
		server.reloadUsers()
	}
	save("見本 太郎", "見本 次郎")
	for len(said) > 0 {
		if line := string(<-said); strings.Contains(line, "restart") {
			t.Error(line)
		}
	}
	save(`stand_in = "busy"`, `stand_in = "none"`)
	said.await(t, "a setting other than the users has changed")
}
