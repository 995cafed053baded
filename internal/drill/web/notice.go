package web

import (
	_ "embed" // the notice
	"html/template"
	"net/http"
)

//go:embed notice.html
var noticeSource string

var noticeTemplate = template.Must(template.New("notice").Parse(noticeSource))

// refusal is why a page is not given. Its values are those that notice.html knows.
type refusal string

const (
	fromAbroad  refusal = "abroad"
	linkExpired refusal = "expired"
	unknownURL  refusal = "unknown"
)

// refuse answers with a page that says why, and what to do.
func refuse(w http.ResponseWriter, code int, why refusal) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(code)
	_ = noticeTemplate.Execute(w, why) // the browser may have gone
}
