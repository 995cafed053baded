package gateway

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"hinomi/session/wire"
)

func TestADeskThatComesBackGetsWhatIsUnansweredAndViaIsRestored(t *testing.T) {
	var toCaller []string
	var caller *Caller
	callee := NewCallee("kita", "token", func(frame []byte) { toCaller = append(toCaller, string(frame)); caller.Deliver(frame) })
	caller = NewCaller("kita", callee.Deliver)
	connect := func() *deskLink {
		link := &deskLink{make(chan []byte, 10), func() {}}
		callee.attach(link)
		return link
	}
	dialog := caller.Dial(wire.Invitation{Caller: wire.Caller{UID: "u1", Region: "minami"}})
	invite, _ := wire.Parse(<-connect().queue)
	if via := string(invite.Echo.Via); !strings.Contains(via, "minami.caller") || !strings.Contains(via, "kita.callee") {
		t.Errorf("the desk sees Via %s", via)
	}
	callee.fromDesk(invite.Echo.Respond(wire.StatusOf(wire.OK), time.Now()))
	<-dialog.Answered
	if strings.Contains(toCaller[0], "/queue/kita.callee") || !strings.Contains(toCaller[0], "/queue/minami.caller") {
		t.Errorf("the Caller gets %s", toCaller[0])
	}

	dialog.Say("助けて")
	link := connect()
	if again, _ := wire.Parse(<-link.queue); again.Content == nil || again.Content.Body != "助けて" || len(link.queue) > 0 {
		t.Errorf("got %+v and %d more", again, len(link.queue))
	}
}

func TestAWrongTokenIsRefused(t *testing.T) {
	response := httptest.NewRecorder()
	NewCallee("kita", "token", nil).ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/?token=other", nil))
	if response.Code != http.StatusForbidden {
		t.Errorf("got %d", response.Code)
	}
}
