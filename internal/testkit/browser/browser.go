// Package browser drives headless Chromium at phone size, for tests.
package browser

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/launcher/flags"
	"github.com/go-rod/rod/lib/proto"
)

// The limit is only there to end a test that would hang.
const patience = 5 * time.Minute

// Page is one tab. Its methods wait for what they need, and fail the test.
type Page struct {
	*rod.Page
	t *testing.T
}

// Open starts a browser that can reach nothing but loopback, and opens url in it.
func Open(t *testing.T, url string) Page {
	t.Helper()
	page := launch(t)
	page.MustNavigate(url)
	return page
}

// OpenWithoutScripts is Open for a browser in which no page's script runs.
func OpenWithoutScripts(t *testing.T, url string) Page {
	t.Helper()
	page := launch(t)
	if err := (proto.EmulationSetScriptExecutionDisabled{Value: true}).Call(page); err != nil {
		t.Fatal(err)
	}
	page.MustNavigate(url)
	return page
}

// Follow presses the link or button that selector finds, and waits for the next page.
func (p Page) Follow(selector string) {
	element := p.MustElement(selector)
	loaded := p.MustWaitNavigation()
	element.MustEval(`() => this.click()`) // a pointer's click waits for frames, which need scripts
	loaded()
}

func launch(t *testing.T) Page {
	t.Helper()
	if testing.Short() {
		t.Skip("it needs a browser")
	}
	program, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatal(`Chromium is needed; "make test" installs it: `, err)
	}
	launch := launcher.New().Bin(program).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1").Set("lang", "ja")
	for _, flag := range strings.Fields("disable-gpu disable-quic no-first-run no-proxy-server disable-background-networking disable-component-update disable-sync") {
		launch.Set(flags.Flag(flag))
	}
	control, err := launch.Launch()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		launch.Kill()
		launch.Cleanup()
	})
	page := rod.New().ControlURL(control).NoDefaultDevice().WithPanic(func(fault any) { t.Fatal(fault) }).MustConnect().MustPage().Timeout(patience)
	page.MustSetViewport(375, 667, 2, true)
	return Page{page, t}
}

// Tap taps the visible element that selector finds.
func (p Page) Tap(selector string) {
	p.MustElement(selector).MustWaitVisible().MustWaitEnabled().MustClick()
}

// Say sends a message from the phone page.
func (p Page) Say(text string) {
	p.MustElement("#compose textarea").MustWaitVisible().MustInput(text)
	p.Tap("#send")
}

// Await waits until text can be seen, and fails if the page is then wider than the phone.
func (p Page) Await(text string) {
	p.t.Helper()
	p.MustWait(`text => document.body?.innerText.includes(text)`, text)
	if p.MustEval(`() => document.documentElement.scrollWidth > 375`).Bool() {
		p.t.Errorf("the page is too wide while it shows %q", text)
	}
}

// Keep saves a screenshot among the test's artifacts, which "go test -artifacts" keeps.
func (p Page) Keep(name string) {
	p.MustScreenshot(p.t.ArtifactDir() + "/" + name + ".png")
}

// Locate gives the phone a position of its own.
func (p Page) Locate(latitude, longitude float64) {
	granted := proto.BrowserGrantPermissions{Permissions: []proto.BrowserPermissionType{proto.BrowserPermissionTypeGeolocation}}.Call(p.Browser())
	err := proto.EmulationSetGeolocationOverride{Latitude: &latitude, Longitude: &longitude, Accuracy: new(12.0)}.Call(p)
	if err != nil || granted != nil {
		p.t.Fatal(granted, err)
	}
}
