package web

import (
	"crypto/rand"
	_ "embed" // the template
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"hinomi/internal/gateway"
	"hinomi/internal/text/words"
	"hinomi/session/wire"
)

const (
	linesOnAPage = 10
	// The seconds after which a page loads itself again. One with a text box never does, as that would wipe it.
	ringingReload, chatReload = 3, 10
)

//go:embed wap.xhtml
var wapSource string

var wapTemplate = template.Must(template.New("wap").Parse(wapSource))

type wapKind struct {
	Japanese, English string
	service           wire.Service
	thirdParty        bool
}

var wapKinds = []wapKind{
	{"救急（わたし）", "Ambulance for me", wire.Ambulance, false},
	{"救急（ほかの人）", "Ambulance for someone else", wire.Ambulance, true},
	{"火事", "Fire", wire.Fire, false},
	{"そのほか", "Something else", wire.Other, false},
}

// wapPage is what the template shows.
type wapPage struct {
	words.Lang
	Screen   string // start, ringing, chat, write, over, abroad, expired or unknown
	URL      string // of the page that shows the call as it stands
	OtherURL string // the same in the other language
	Ticket   string
	Probe    string
	Reload   int
	Insecure bool
	Problem  string
	Unsent   string

	view
	Kinds        []wapKind
	Saved        []wapPlace
	New, Earlier []wapLine
	Before       int // the index before which there are more lines, or 0

	charset charset
}

type wapPlace struct{ Key, Name string }

type wapLine struct {
	Index      int
	Who, Clock string
	Rows       []string
	Options    []string // until one is chosen
}

// wapLines is a run of lines, with the page that their buttons belong to.
type wapLines struct {
	Page  *wapPage
	Lines []wapLine
}

// With is for the template, which can hand on only one value.
func (page *wapPage) With(lines []wapLine) wapLines { return wapLines{page, lines} }

func wapLanguage(r *http.Request) words.Lang {
	if r.URL.Query().Get("lang") == "en" {
		return words.English
	}
	return words.Japanese
}

func (p wapPages) newPage(r *http.Request) wapPage {
	page := wapPage{
		Lang: wapLanguage(
			r,
		),
		Ticket:   rand.Text(),
		Probe:    probe,
		Kinds:    wapKinds,
		charset:  charsetFor(r),
		Insecure: p.isInsecure(r),
	}
	base := fmt.Sprint(gateway.CallPath, url.PathEscape(r.PathValue("token")), wapPath, "?charset=", page.charset, "&lang=")
	page.URL, page.OtherURL = base+page.T("ja", "en"), base+page.T("en", "ja")
	return page
}

// fill puts a user's call on the page. query may ask for the form of a new call, the text box, or earlier lines.
func (p wapPages) fill(page *wapPage, v visit, query url.Values) {
	page.view = p.view(v)
	stay := readingTime
	switch opened := !query.Has("charset") && query != nil; {
	case page.Phase == gateway.Ringing && !slices.ContainsFunc(page.Chat, func(l line) bool { return l.Center != "" }):
		page.Screen, page.Reload = "ringing", ringingReload
	case page.Phase.Live() && query.Has("write"):
		page.Screen, stay = "write", writingTime
	case page.Phase.Live():
		page.Screen, page.Reload = "chat", chatReload
	case page.Phase == gateway.Idle, opened, query.Has("new"): // whoever opens their call URL wants to call
		page.Screen = "start"
	default:
		page.Screen = "over"
	}
	p.visit(v.phone, stay)
	for _, saved := range savedPlaces(v.phone.User()) {
		page.Saved = append(page.Saved, wapPlace{placeKey(saved), strings.ReplaceAll(saved.Name, wire.HomeName, page.T("自宅", "Home"))})
	}
	before, _ := strconv.Atoi(query.Get("before"))
	if before > 0 { // a reload would take the reader back to the top
		page.Reload = 0
	}
	page.layOut(v.phone.View().Chat, before)
}

// layOut puts first what the centers have written since the caller last did, in its order, so that it needs no
// scrolling. The earlier lines follow, newest first.
func (page *wapPage) layOut(chat []gateway.Said, before int) {
	end := len(chat)
	for end > 0 && chat[end-1].Center != "" {
		end--
	}
	for i := end; i < len(chat); i++ {
		page.New = append(page.New, page.line(chat, i))
	}
	if before > 0 {
		end = min(end, before)
	}
	page.Before = max(0, end-linesOnAPage)
	for i := end - 1; i >= page.Before; i-- {
		page.Earlier = append(page.Earlier, page.line(chat, i))
	}
}

func (page *wapPage) line(chat []gateway.Said, index int) wapLine {
	said, shown := chat[index], page.Chat[index]
	l := wapLine{Index: index, Who: shown.Center, Clock: shown.Clock, Rows: strings.Split(inBrackets(shown.Text), "\n")}
	if said.Center == "" {
		l.Who = page.T("あなた", "You")
	}
	if said.Type == wire.Photo {
		l.Rows = []string{page.T("（写真）", "(a photo)")}
	}
	answers := func(later gateway.Said) bool {
		return later.Center == "" && slices.ContainsFunc(said.Options, func(option string) bool { return wire.WithoutRuby(option) == later.Body })
	}
	if page.Screen == "chat" && !slices.ContainsFunc(chat[index+1:], answers) {
		for _, option := range shown.Options {
			l.Options = append(l.Options, inBrackets(option))
		}
	}
	return l
}

// inBrackets writes each reading after its word, as these phones cannot set one above it (5.8).
func inBrackets(spans []wire.Span) string {
	var text strings.Builder
	for _, span := range spans {
		text.WriteString(span.Base)
		if span.Reading != "" {
			text.WriteString("(" + span.Reading + ")")
		}
	}
	return text.String()
}

// keepUnsent says why a form has failed, and gives back what was typed.
func (page *wapPage) keepUnsent(text string, err error) {
	page.Problem, page.Unsent, page.Reload = page.Why(err), text, 0
	if text != "" && page.Screen == "chat" {
		page.Screen = "write"
	}
}

func (page *wapPage) refuse(w http.ResponseWriter, err error) {
	switch {
	case errors.Is(err, errAbroad):
		page.Screen = "abroad"
	case errors.Is(err, gateway.ErrExpired):
		page.Screen = "expired"
	default:
		page.Screen = "unknown"
	}
	page.send(w)
}

// send always gives 200, because an old phone shows its own words in place of an error's page.
func (page *wapPage) send(w http.ResponseWriter) {
	var text strings.Builder
	fmt.Fprintf(&text, "<?xml version=\"1.0\" encoding=\"%s\"?>\n", page.charset)
	if err := wapTemplate.Execute(&text, page); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/xhtml+xml; charset="+string(page.charset))
	_, _ = w.Write(page.charset.encode(text.String()))
}
