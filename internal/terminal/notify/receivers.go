package notify

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"

	"hinomi/internal/base/phrase"
)

func (e Event) encoded() []byte {
	encoded, _ := json.Marshal(e) // it holds only values that came from JSON
	return encoded
}

func webhook(address string) func(context.Context, Event) error {
	// A redirect would take a caller's data to a host that nobody has named.
	client := &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	return func(ctx context.Context, event Event) error {
		request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(event.encoded()))
		if err != nil {
			return phrase.New("its URL cannot be used")
		}
		request.Header.Set("Content-Type", "application/json")
		response, err := client.Do(request)
		if err != nil {
			return cmp.Or(errors.Unwrap(err), err) // without the URL, which may hold a secret
		}
		defer response.Body.Close()
		if response.StatusCode/100 != 2 {
			return phrase.Errorf("it answered %d", response.StatusCode)
		}
		return nil
	}
}

// command gives the event on standard input. Nothing of it goes into the arguments, and no shell is run.
func command(words []string) func(context.Context, Event) error {
	return func(ctx context.Context, event Event) error {
		process := exec.CommandContext(ctx, words[0], words[1:]...)
		process.Stdin = bytes.NewReader(append(event.encoded(), '\n'))
		process.WaitDelay = time.Second
		process.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "HINOMI_CREDENTIAL=") })
		return process.Run()
	}
}

type syslog struct {
	address string
	head    func(context.Context) (string, error)
}

var notInHeader = regexp.MustCompile(`[^!-~]`)

// message is in the form of RFC 5424, whose byte-order mark declares the text to be UTF-8.
func message(event Event, host string) string {
	const local0Notice = 16*8 + 5
	return fmt.Sprintf("<%d>1 %s %.255s hinomi %d %s - \ufeff%s", local0Notice, event.At.Format("2006-01-02T15:04:05.000Z07:00"),
		cmp.Or(notInHeader.ReplaceAllString(host, ""), "-"), os.Getpid(), event.Event, event.encoded())
}

// send connects anew each time: a connection that had died since the last call would swallow the record.
func (s syslog) send(ctx context.Context, event Event) error {
	target, err := url.Parse(s.address)
	if err != nil {
		return err
	}
	event.JournalHead, _ = s.head(ctx) // the record matters more
	host, _ := os.Hostname()
	text := message(event, host)
	dial := new(net.Dialer).DialContext
	network := target.Scheme
	port := "514"
	if network != "udp" {
		text = fmt.Sprint(len(text), " ", text) // RFC 6587 and RFC 5425
	}
	if network == "tls" {
		dial = new(tls.Dialer).DialContext
		network = "tcp"
		port = "6514"
	}
	connection, err := dial(ctx, network, net.JoinHostPort(target.Hostname(), cmp.Or(target.Port(), port)))
	if err != nil {
		return err
	}
	defer connection.Close()
	defer context.AfterFunc(ctx, func() { _ = connection.Close() })()
	if _, err := connection.Write([]byte(text)); err != nil || network != "udp" {
		return err
	}
	// UDP has no answer, but a host on which nothing listens usually says so at once.
	_ = connection.SetReadDeadline(time.Now().Add(100 * time.Millisecond))
	if _, err := connection.Read(make([]byte, 1)); err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		return err
	}
	return nil
}
