package stomp

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strconv"
	"strings"

	"hinomi/internal/base/phrase"
)

const (
	maxBody    = 2 << 20
	maxLine    = 8 << 10
	maxHeaders = 100
)

var (
	errTooLarge  = phrase.New("the broker sent a frame past the limits")
	errMalformed = phrase.New("the broker sent a malformed frame")

	escape   = strings.NewReplacer(`\`, `\\`, "\r", `\r`, "\n", `\n`, ":", `\c`)
	unescape = strings.NewReplacer(`\\`, `\`, `\r`, "\r", `\n`, "\n", `\c`, ":")
)

type header struct{ name, value string }

type frame struct {
	command string
	headers []header
	body    []byte
}

// get returns the first value, which is the one that counts.
func (f frame) get(name string) string {
	for _, h := range f.headers {
		if h.name == name {
			return h.value
		}
	}
	return ""
}

func (f frame) escapes() bool { return f.command != "CONNECT" && f.command != "CONNECTED" }

// encode gives no content-length, with which ActiveMQ would take the body for bytes. JSON holds no NUL.
func (f frame) encode() []byte {
	out := bytes.NewBufferString(f.command + "\n")
	for _, h := range f.headers {
		if f.escapes() {
			h = header{escape.Replace(h.name), escape.Replace(h.value)}
		}
		out.WriteString(h.name + ":" + h.value + "\n")
	}
	out.WriteByte('\n')
	out.Write(f.body)
	return append(out.Bytes(), 0)
}

// readFrame returns the zero frame for a heart-beat.
func readFrame(in *bufio.Reader) (f frame, err error) {
	f.command, err = readLine(in)
	if err != nil || f.command == "" {
		return f, err
	}
	for {
		line, err := readLine(in)
		name, value, found := strings.Cut(line, ":")
		switch {
		case err != nil:
			return f, err
		case line == "":
			f.body, err = readBody(in, f.get("content-length"))
			return f, err
		case !found:
			return f, errMalformed
		case len(f.headers) == maxHeaders:
			return f, errTooLarge
		case f.escapes():
			name = unescape.Replace(name)
			value = unescape.Replace(value)
		}
		f.headers = append(f.headers, header{name, value})
	}
}

func readLine(in *bufio.Reader) (string, error) {
	line, err := readTo(in, '\n', maxLine)
	return strings.TrimSuffix(string(line), "\r"), err
}

func readBody(in *bufio.Reader, length string) ([]byte, error) {
	if length == "" {
		return readTo(in, 0, maxBody)
	}
	size, err := strconv.Atoi(length)
	if err != nil || size < 0 {
		return nil, errMalformed
	}
	if size > maxBody {
		return nil, errTooLarge
	}
	body := make([]byte, size+1)
	_, err = io.ReadFull(in, body)
	if err == nil && body[size] != 0 {
		err = errMalformed
	}
	return body[:size], err
}

// readTo returns what stands before end.
func readTo(in *bufio.Reader, end byte, limit int) (all []byte, err error) {
	for {
		part, err := in.ReadSlice(end)
		all = append(all, part...)
		if len(all) > limit+1 {
			return nil, errTooLarge
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return bytes.TrimSuffix(all, []byte{end}), err
		}
	}
}
