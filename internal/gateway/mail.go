package gateway

import (
	"cmp"
	"slices"
	"time"
)

const outboxLength = 200

// Mail is a mail to a user.
type Mail struct {
	At            time.Time
	To, Name      string
	Subject, Body string
	URL           string
	CallBackTo    string // the center that asks to be called; empty if the mail asks the user back to a chat
	Delivered     bool   // by Config.Mailer
	Fault         string // why not
}

// Outbox returns the last 200 mails, newest first.
func (g *Gateway) Outbox() (mails []Mail) {
	for _, mail := range slices.Backward(g.outbox) {
		mails = append(mails, *mail)
	}
	return mails
}

func (p *Phone) mailCallBack(center string) {
	name := cmp.Or(p.caller.Center(center).Name, center)
	p.mail(Mail{
		Subject: "【訓練】NET119 消防からの呼び返し", URL: p.callBackURL(center), CallBackTo: center,
		Body: name + "が連絡を待っています。3 時間以内に、次のリンクを開いてください。\nThe fire center is waiting for you. Open this link within 3 hours.",
	})
}

func (p *Phone) mailReturn() {
	p.mail(Mail{
		Subject: "【訓練】NET119 通報の画面に戻ってください", URL: p.pages() + p.Path(),
		Body: "消防から連絡が来ています。次のリンクを開いてください。\nThe fire center has written to you. Open this link.",
	})
}

func (p *Phone) mail(mail Mail) {
	g := p.caller.Gateway
	mail.At = g.Now()
	mail.To = p.user.Profile.Email
	mail.Name = p.user.Profile.Person.Name
	mail.Body = "これは訓練です。This is a drill.\n\n" + mail.Body + "\n\n" + mail.URL + "\n"
	kept := new(mail)
	g.outbox = append(g.outbox[max(0, len(g.outbox)-outboxLength+1):], kept)
	if p.OnMail != nil { // a scenario plays this user, who has no mailbox
		g.Post(func() { p.OnMail(mail) })
	} else if send := g.config.Mailer; send != nil {
		go func() {
			err := send(mail)
			g.Post(func() {
				kept.Delivered = err == nil
				if err != nil {
					kept.Fault = err.Error()
				}
			})
		}()
	}
}
