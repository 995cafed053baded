//go:build linux

package windowtest

import (
	"io"
	"strings"
	"testing"

	"hinomi/internal/drill/server"
	"hinomi/internal/gateway"
	"hinomi/internal/testkit"
	"hinomi/internal/testkit/browser"
)

func TestTwoRealWindowsShareOneCallWithThePhonePage(t *testing.T) {
	home := testkit.Isolate(t)
	settings, err := server.Load("")
	must(t, err)
	settings.Listen, settings.Web, settings.DataDir = "127.0.0.1:0", "127.0.0.1:0", home
	server, err := server.Start(t.Context(), settings, io.Discard)
	must(t, err)
	g, user := server.Gateway, server.Site.Phones[0]
	phone := browser.Open(t, user.URL())
	files := []string{server.Desks[0].Path, server.Desks[2].Path}
	var displays []string
	for _, file := range files {
		displays = append(displays, openDisplay(t, 1366, 768).Display)
		startWindow(t, io.Discard, "run", "--config", file)
	}
	press := func(window int, line string) {
		t.Setenv("DISPLAY", displays[window])
		xdotool(t, line)
	}
	shown := func(window int, text string) func() bool {
		return func() bool {
			output, _ := hinomi(t, "records", "show", "--config", files[window])
			return strings.Contains(output, text)
		}
	}
	eventually(t, "both desks", func() (both bool) {
		g.Do(func() { both = g.Desks("mihon")+g.Desks("kakuu") == 2 })
		return both
	})

	phone.Tap("#dial")
	eventually(t, "ringing", shown(0, "見本 太郎"))
	press(0, "key F1")
	phone.Say("橋の上です")
	eventually(t, "the message", shown(0, "橋の上です"))
	press(0, "key F3 k a k u u ctrl+Return")
	eventually(t, "the transfer to ring", shown(1, "見本 太郎"))
	press(1, "key F1")
	phone.Await("見本市消防局・架空市消防本部")
	press(0, "key e a s t ctrl+Return")
	press(1, "key w e s t ctrl+Return")
	phone.Await("east")
	phone.Await("west")
	phone.Say("ありがとう")
	for window := range files {
		for _, text := range []string{"【訓練】", "橋の上です", ": east", ": west", "ありがとう"} {
			eventually(t, text, shown(window, text))
		}
	}
	press(0, "key F12 F12")
	press(1, "key F12 F12")
	eventually(t, "the end", func() (ended bool) {
		g.Do(func() { ended = user.View().Phase == gateway.Ended })
		return ended
	})
}
