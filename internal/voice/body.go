package voice

import (
	"bytes"
	"encoding/base64"
	"io"
	"mime/multipart"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// part is a body, or one of the parts of a multipart body at any depth (RFC 5621).
type part struct {
	kind, disposition string // in lower case, and without parameters
	content           []byte
}

func partsOf(m sip.Message) []part {
	return unpack(func(name string) string { return whole(m, name) }, m.Body(), 0)
}

func unpack(header func(name string) string, content []byte, depth int) (parts []part) {
	const deepest = 8
	if strings.EqualFold(header("Content-Transfer-Encoding"), "base64") {
		content, _ = base64.StdEncoding.AppendDecode(nil, bytes.Join(bytes.Fields(content), nil)) // what can be read may do
	}
	kind := strings.ToLower(strings.Join(strings.Fields(bare(header("Content-Type"))), ""))
	switch {
	case len(bytes.TrimSpace(content)) == 0 || depth > deepest:
		return nil
	case !strings.HasPrefix(kind, "multipart/"):
		return []part{{kind, strings.ToLower(bare(header("Content-Disposition"))), content}}
	}
	reader := multipart.NewReader(bytes.NewReader(content), parameter(header("Content-Type"), "boundary"))
	for {
		next, err := reader.NextPart()
		if err != nil {
			return parts
		}
		inner, _ := io.ReadAll(next) // the closing boundary may be missing
		parts = append(parts, unpack(next.Header.Get, inner, depth+1)...)
	}
}

// sdpIn returns the offer or the answer, or nil if there is none.
func sdpIn(m sip.Message) []byte {
	for _, p := range partsOf(m) {
		isSDP := p.kind == "application/sdp" || p.kind == "" && bytes.HasPrefix(bytes.TrimSpace(p.content), []byte("v="))
		if isSDP && p.disposition != "early-session" {
			return p.content
		}
	}
	return nil
}
