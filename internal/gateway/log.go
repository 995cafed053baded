package gateway

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"hinomi/session/wire"
)

func (s station) log(direction, peer string, frame []byte) {
	writeLog(s.config.Log, s.Now(), s.queue, direction, peer, frame)
}

// writeLog writes one line for a frame, whatever the frame holds. log may be nil.
func writeLog(log io.Writer, at time.Time, queue, direction, peer string, frame []byte) {
	if log == nil {
		return
	}
	var line bytes.Buffer
	if json.Compact(&line, frame) != nil {
		line.Reset()
		line.WriteString(strconv.Quote(string(frame)))
	}
	stamp := at.In(wire.JST()).Format("2006-01-02T15:04:05.000-0700")
	fmt.Fprintf(log, "%s %s %s %q %s\n", stamp, strings.TrimPrefix(queue, queuePrefix), direction, strings.TrimPrefix(peer, queuePrefix), &line)
}
