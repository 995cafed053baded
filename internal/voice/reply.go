package voice

import (
	"net"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"
)

var reasons = map[int]string{
	100: "Trying", 180: "Ringing", 200: "OK", 400: "Bad Request", 404: "Not Found", 405: "Method Not Allowed", 420: "Bad Extension",
	480: "Temporarily Unavailable", 481: "Call/Transaction Does Not Exist", 482: "Loop Detected", 486: "Busy Here",
	408: "Request Timeout", 491: "Request Pending",
	487: "Request Terminated", 488: "Not Acceptable Here", 500: "Server Internal Error", 503: "Service Unavailable",
}

// failure is a response that we give ourselves.
func failure(code int) *sip.Response { return sip.NewResponse(code, reasons[code]) }

// reply returns a response with more headers, given as name and value in turn. What it echoes is as it came (RFC 3261, 8.2.6.2).
func reply(r *sip.Request, code int, headers ...string) *sip.Response {
	response := sip.NewResponse(code, reasons[code])
	for i, via := range r.GetHeaders("Via") {
		value := via.Value()
		if i == 0 {
			value = withSource(value, r.Source())
		}
		addHeaders(response, "Via", value)
	}
	echoed := []string{"From", "To", "Call-ID", "CSeq"}
	if code == sip.StatusTrying {
		echoed = append(echoed, "Timestamp")
	} else if code < 300 {
		echoed = append(echoed, "Record-Route")
	}
	for _, name := range echoed {
		sip.CopyHeaders(name, r, response)
	}
	addHeaders(response, headers...)
	response.SetTransport(r.Transport())
	response.SetBody(nil)
	return response
}

// withSource fills in the first Via's rport, if it asks for that (RFC 3581).
func withSource(vias, source string) string {
	top := split(vias, ',')[0]
	host, port, err := net.SplitHostPort(source)
	if value, asks := lookUp(top, "rport"); !asks || value != "" || err != nil {
		return vias
	}
	parts := split(top, ';')
	for i, part := range parts {
		if strings.EqualFold(strings.TrimRight(part, "= "), "rport") {
			parts[i] = "rport=" + port
		}
	}
	if _, has := lookUp(top, "received"); !has {
		parts = append(parts, "received="+host)
	}
	return strings.Replace(vias, top, strings.Join(parts, ";"), 1)
}

// tagged gives a response our tag, if it lacks one: that of a dialog, or with nil a new one.
func tagged(response *sip.Response, d *dialog) *sip.Response {
	to := response.GetHeader("To")
	if to == nil || response.StatusCode == sip.StatusTrying || tagOf(response, "To") != "" {
		return response
	}
	tag := sip.GenerateTagN(16)
	if d != nil {
		tag = d.Tag
	}
	response.ReplaceHeader(sip.NewHeader(to.Name(), to.Value()+";tag="+tag))
	return response
}

func addHeaders(message sip.Message, headers ...string) {
	for i := 0; i < len(headers); i += 2 {
		message.AppendHeader(sip.NewHeader(headers[i], headers[i+1]))
	}
}

func decimal[T int | uint32](value T) string { return strconv.FormatInt(int64(value), 10) }
