package gateway

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"hinomi/session/wire"
)

// log writes one line for a frame, whatever the frame holds.
func (s station) log(direction, peer string, frame []byte) {
	if s.config.Log == nil {
		return
	}
	var line bytes.Buffer
	if json.Compact(&line, frame) != nil {
		line.Reset()
		line.WriteString(strconv.Quote(string(frame)))
	}
	at := s.Now().In(wire.JST()).Format("2006-01-02T15:04:05.000-0700")
	fmt.Fprintf(
		s.config.Log,
		"%s %s %s %q %s\n",
		at,
		strings.TrimPrefix(s.queue, queuePrefix),
		direction,
		strings.TrimPrefix(peer, queuePrefix),
		&line,
	)
}
