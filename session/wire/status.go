package wire

import (
	"fmt"
	"strconv"
	"strings"
)

// Status is a response's code and reason phrase (8.11).
type Status struct {
	Code   int    `json:"code"`
	Reason string `json:"reason"`
}

// The codes that a terminal sends or tells apart (11).
const (
	Trying         = 100
	Ringing        = 180
	OK             = 200
	Accepted       = 202
	BadRequest     = 400
	NotFound       = 404
	NotAllowed     = 405
	NoSuchCall     = 481
	BusyHere       = 486
	Terminated     = 487
	NotAcceptable  = 488
	NotImplemented = 501
	Unavailable    = 503
)

var reasons = map[int]string{
	Trying:         "Trying",
	Accepted:       "Accepted",
	NotFound:       "Not Found",
	NotAllowed:     "Method Not Allowed",
	Ringing:        "Ringing",
	OK:             "OK",
	BadRequest:     "Bad Request",
	NoSuchCall:     "Call/Transaction Does Not Exist",
	BusyHere:       "Busy Here",
	Terminated:     "Request Terminated",
	NotAcceptable:  "Not Acceptable Here",
	NotImplemented: "Not Implemented",
	Unavailable:    "Service Unavailable",
}

// StatusOf returns code with its standard reason phrase.
func StatusOf(code int) Status { return Status{code, reasons[code]} }

func (s Status) String() string { return strings.TrimSpace(fmt.Sprintf("%d %s", s.Code, s.Reason)) }

func parseStatus(text string) (Status, bool) {
	digits, reason, _ := strings.Cut(text, " ")
	code, err := strconv.Atoi(digits)
	if err != nil || code < 100 || code > 699 {
		return Status{}, false
	}
	return Status{code, excerpt(strings.TrimSpace(reason))}, true
}
