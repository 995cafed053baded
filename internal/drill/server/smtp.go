package server

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"net"
	"net/smtp"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
	"hinomi/internal/base/textfile"
	"hinomi/internal/gateway"
	"hinomi/session/wire"
)

const mailTimeout = 30 * time.Second

// mailer returns nil if there is no server.
func (s SMTP) mailer(ctx context.Context) (send func(gateway.Mail) error, err error) {
	if s.Server == "" {
		return nil, nil
	}
	var password string
	if s.PasswordFile != "" {
		password, err = textfile.Read(s.PasswordFile, 4<<10)
		if err != nil {
			return nil, phrase.Errorf("smtp.password_file: %w", err)
		}
	}
	return func(mail gateway.Mail) error { return s.send(ctx, strings.TrimSpace(password), mail) }, nil
}

// send is smtp.SendMail with a deadline. The password goes only over TLS, or to this machine.
func (s SMTP) send(ctx context.Context, password string, mail gateway.Mail) error {
	conn, err := (&net.Dialer{Timeout: mailTimeout}).DialContext(ctx, "tcp", s.Server)
	if err != nil {
		return err
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(mailTimeout))
	host, _, _ := net.SplitHostPort(s.Server)
	client, err := smtp.NewClient(conn, host)
	if err != nil {
		return err
	}
	if offered, _ := client.Extension("STARTTLS"); offered {
		err = client.StartTLS(&tls.Config{ServerName: host, MinVersion: tls.VersionTLS12})
	}
	if err == nil && s.User != "" {
		err = client.Auth(smtp.PlainAuth("", s.User, password, host))
	}
	if err == nil {
		err = errors.Join(client.Mail(s.From), client.Rcpt(mail.To))
	}
	var body io.WriteCloser
	if err == nil {
		body, err = client.Data()
	}
	if err == nil {
		_, err = io.WriteString(body, s.compose(mail))
		err = errors.Join(err, body.Close())
		_ = client.Quit() // the mail has been taken or refused by now
	}
	return err
}

func (s SMTP) compose(mail gateway.Mail) string {
	_, domain, _ := strings.Cut(s.From, "@")
	lines := []string{
		"From: " + s.From, "To: " + mail.To, "Subject: " + mime.BEncoding.Encode("utf-8", mail.Subject),
		"Date: " + mail.At.In(wire.JST()).Format(time.RFC1123Z), "Message-ID: <" + rand.Text() + "@" + domain + ">",
		"MIME-Version: 1.0", "Content-Type: text/plain; charset=utf-8", "Content-Transfer-Encoding: base64", "",
	}
	for rest := base64.StdEncoding.EncodeToString([]byte(strings.ReplaceAll(mail.Body, "\n", "\r\n"))); rest != ""; rest = rest[min(76, len(rest)):] {
		lines = append(lines, rest[:min(76, len(rest))])
	}
	return strings.Join(lines, "\r\n") + "\r\n"
}
