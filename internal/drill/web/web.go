// Package web serves the pages on which a trainer plays a caller, for smartphones and for WAP2 phones, and the trainer's page.
package web

import (
	"embed"
	"encoding/json"
	"net/http"
	"strings"

	"hinomi/internal/drill/player"
	"hinomi/internal/drill/scenario"
	"hinomi/internal/gateway"
	"hinomi/internal/gateway/country"
	"hinomi/internal/text/words"
)

//go:embed static
var static embed.FS

const (
	trainerPath = "/trainer/"
	maxRequest  = 64 << 10
)

// Site belongs to the gateway's loop, but for Handle, HandlePlain and TrainerPath.
type Site struct {
	Stage   *player.Player
	Centers []string                    // that this gateway serves
	Grounds map[string]player.Locations // of those that are on the map
	Phones  []*gateway.Phone
	// Japan and Proxies are never changed. Japan may be nil.
	Japan   *country.Table
	Proxies country.Proxies
	// Scenarios is called off the loop.
	Scenarios func() ([]*scenario.Scenario, error)

	pages    map[*gateway.Phone]map[chan struct{}]struct{} // that are open
	visitors map[*gateway.Phone]*wapVisitor
	playing  map[string]playing // by center
}

// Handle adds the site's pages to routes.
func (s *Site) Handle(routes *http.ServeMux) {
	usual := wapPages{Site: s}
	guard(routes, map[string]http.HandlerFunc{
		"GET " + gateway.CallPath + "{token}" + wapPath:  usual.show,
		"POST " + gateway.CallPath + "{token}" + wapPath: usual.act,
		"GET /static/{name}":                             http.FileServerFS(static).ServeHTTP,
		"GET " + gateway.CallPath + "{token}":            s.phonePage,
		"GET " + gateway.CallPath + "{token}/events":     s.events,
		"POST " + gateway.CallPath + "{token}/photo":     s.photo,
		"POST " + gateway.CallPath + "{token}/act":       s.act,
		"GET " + trainerPath + "{token}": s.forTrainer(
			func(w http.ResponseWriter, _ *http.Request) { page(w, "trainer.html") },
		),
		"GET " + trainerPath + "{token}/state": s.forTrainer(s.state),
		"GET " + trainerPath + "{token}/qr":    s.forTrainer(qrCode),
		"POST " + trainerPath + "{token}/act":  s.forTrainer(s.direct),
	})
}

// HandlePlain adds the WAP2 pages alone, for phones that cannot use TLS (13.1). They are reached under url.
func (s *Site) HandlePlain(routes *http.ServeMux, url string) {
	plain := wapPages{Site: s, plainURL: url}
	guard(routes, map[string]http.HandlerFunc{
		"GET " + gateway.CallPath + "{token}":            plain.show,
		"GET " + gateway.CallPath + "{token}" + wapPath:  plain.show,
		"POST " + gateway.CallPath + "{token}" + wapPath: plain.act,
	})
}

// guard adds handlers to routes, with the headers that every page has.
func guard(routes *http.ServeMux, handlers map[string]http.HandlerFunc) {
	for pattern, handler := range handlers {
		routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			header := w.Header()
			header.Set("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'")
			header.Set("Referrer-Policy", "no-referrer") // the URL holds the credential
			header.Set("X-Content-Type-Options", "nosniff")
			header.Set("Cache-Control", "no-store")
			handler(w, r)
		})
	}
}

func page(w http.ResponseWriter, name string) {
	content, _ := static.ReadFile("static/" + name)
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = w.Write(content)
}

// decode reports whether the request could be read, and has answered it if not.
func decode[T any](w http.ResponseWriter, r *http.Request, into *T) bool {
	err := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequest)).Decode(into)
	if err != nil {
		http.Error(w, "the request is not JSON of at most 64 KiB", http.StatusBadRequest)
	}
	return err == nil
}

func finish(w http.ResponseWriter, r *http.Request, err error) {
	if err != nil {
		http.Error(w, languageOf(r).Why(err), http.StatusConflict)
	} else {
		w.WriteHeader(http.StatusNoContent)
	}
}

// languageOf returns the language in which a request's errors are worded. The pages send their own.
func languageOf(r *http.Request) words.Lang {
	if strings.HasPrefix(r.Header.Get("Accept-Language"), "ja") {
		return words.Japanese
	}
	return words.English
}
