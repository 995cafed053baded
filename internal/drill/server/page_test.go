package server

import (
	"encoding/base64"
	"io"
	"net"
	"net/mail"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/emersion/go-smtp"

	"hinomi/internal/testkit/browser"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/session/wire"
)

// mailbox is an SMTP server's session that hands over each mail's text.
type mailbox chan string

func (mailbox) Reset()                               {}
func (mailbox) Logout() error                        { return nil }
func (mailbox) Mail(string, *smtp.MailOptions) error { return nil }
func (mailbox) Rcpt(string, *smtp.RcptOptions) error { return nil }

func (m mailbox) Data(raw io.Reader) error {
	message, err := mail.ReadMessage(raw)
	if err != nil {
		return err
	}
	text, err := io.ReadAll(base64.NewDecoder(base64.StdEncoding, message.Body))
	m <- message.Header.Get("To") + " " + string(text)
	return err
}

func TestATrainerPlaysTheCallerOnThePhonePage(t *testing.T) {
	mails := make(mailbox, 10)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	post := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return mails, nil }))
	go func() { _ = post.Serve(listener) }()
	defer post.Close()
	server := start(t, io.Discard, "# [smtp]", "[smtp]\nfrom = 'drill@example.invalid'\nserver = '"+listener.Addr().String()+"'")
	d, phone := connect(t, server, "mihon"), browser.Open(t, server.Site.Phones[0].URL())

	phone.Await("どうしましたか")
	phone.Tap("[value=fire]")
	phone.MustElement("[name=memo]").MustInput("2階 <b>奥</b>")
	phone.Keep("start")
	phone.Tap("#dial")
	phone.Await("呼び出しています")
	call := d.answer()
	if at := call.Invitation.Locations[0]; call.Invitation.Service != wire.Fire || at.Name != wire.HomeName || at.Memo != "2階 <b>奥</b>" || !call.Invitation.Secure || !call.Drill {
		t.Errorf("the INVITE is %+v", call.Invitation)
	}

	must(t, d.Desk.Say(call.ID, d.Triage.Deck().Message(d.Triage.Deck().Card("trapped"), call)))
	phone.MustElementR("#chat button:has(ruby rt)", "みんな").MustClick()
	d.await("the tap", func(c *session.Call) bool {
		return slices.ContainsFunc(c.Findings(), func(f session.Finding) bool { return f.Value == "nobody_trapped" })
	})
	phone.Keep("tap")
	const markup = `<img src=x onerror="document.title=1">`
	phone.Say(markup)
	d.hears(markup)
	phone.Await(markup)

	photo := filepath.Join(t.TempDir(), "fire.jpg")
	must(t, os.WriteFile(photo, fixture.Photo(), 0o600))
	phone.MustElement("#photo").MustSetFiles(photo)
	d.await("the photo", func(c *session.Call) bool { return c.Chat[len(c.Chat)-1].Photo.Size > 0 })
	phone.MustWait(`() => document.querySelector("#chat img")?.naturalWidth === 960`)

	phone.Tap("#trainer summary")
	phone.Keep("trainer")
	phone.Tap("#to-just_over_border")
	d.await("the move", func(c *session.Call) bool { return c.Place().Center == "kakuu" })

	phone.MustWait(`() => !document.querySelector("#trainer").open`)
	phone.Tap("#trainer summary")
	phone.Tap("#leave")
	d.await("offline", func(c *session.Call) bool { return c.Presence == wire.Offline })
	must(t, d.Desk.Say(call.ID, session.Message{Text: "もどってください"}))
	phone.Tap("#return")
	phone.Await("もどってください")
	phone.MustReload()
	phone.Await(markup)
	d.await("online", func(c *session.Call) bool { return c.Presence == wire.Online })

	must(t, d.Desk.HangUp(call.ID))
	phone.Await("通報は 終わりました")
	phone.Keep("ended")
	must(t, d.Desk.CallBack(call.ID))
	text := <-mails
	for !strings.Contains(text, "連絡を待っています") {
		text = <-mails
	}
	link := regexp.MustCompile(`http\S+`).FindString(text)
	phone.MustNavigate(server.TrainerURL)
	phone.Await("taro@example.invalid")
	phone.MustElement(`#outbox a[href="` + link + `"]`)

	phone.Locate(33.2041, 136.58) // in the neighbour's area
	phone.MustNavigate(link)
	phone.Await("見本市消防局から 呼び返し")
	phone.MustElement("[name=place]").MustSelect("この端末の現在地")
	phone.Tap("#dial")
	if again := d.answer().Invitation; again.Service != wire.Returning || again.Locations[0].Longitude != 136.58 || !strings.HasPrefix(text, "taro@example.invalid") {
		t.Errorf("after %q the INVITE is %+v", text, again)
	}
	phone.MustNavigate(strings.Replace(link, ".mihon.mihon.", ".mihon.kakuu.", 1))
	phone.Await("この URL は使えません")
}

func TestTheTrainersPageStartsAScenarioAndAFailedCallSaysWhatToDo(t *testing.T) {
	server := start(t, io.Discard, `stand_in = "answer"`, `stand_in = "busy"`)
	d, page := connect(t, server, "mihon"), browser.Open(t, server.TrainerURL)
	page.MustElement("#centers select").MustElement("[value=test_call]").MustEval(`() => { this.selected = true }`)
	page.Tap("#centers .primary")
	d.await("the scenario's call", func(c *session.Call) bool { return c.Invitation.Test == 1 })

	page.MustNavigate(server.Site.Phones[2].URL())
	page.Await("どうしましたか")
	page.MustElement("[name=language]").MustSelect("English")
	page.Await("What do you need?")
	page.Tap("#dial")
	page.Await("did not go through (486). Use another way")
	page.Tap("#again")
	page.MustElement("[name=mode]").MustSelect("Practice")
	page.Tap("#dial")
	page.Await("This is a practice call")
	page.MustNavigate(server.TrainerURL + "0")
	page.Await("cannot be used")
}
