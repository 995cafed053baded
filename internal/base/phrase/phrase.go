// Package phrase makes errors that can be worded in Japanese as well as in English.
//
// Use New and Errorf in place of errors.New and fmt.Errorf. The English format is the key into one
// catalogue, japanese.tsv, and a test fails for any that the catalogue lacks.
package phrase

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// Error keeps its format and its arguments, so that it can be worded again. Its Error method gives the English.
type Error struct {
	format  string
	args    []any
	english error
}

// New is errors.New.
func New(text string) error {
	return &Error{format: strings.ReplaceAll(text, "%", "%%"), english: errors.New(text)}
}

// Errorf is fmt.Errorf.
func Errorf(format string, args ...any) error {
	return &Error{format, args, fmt.Errorf(format, args...)}
}

func (e *Error) Error() string { return e.english.Error() }

// Unwrap leads to the errors that %w has wrapped.
func (e *Error) Unwrap() error { return cmp.Or(errors.Unwrap(e.english), e.english) }

// Japanese words an error. Any part that the catalogue does not know stays as it is.
func Japanese(err error) string {
	switch typed := err.(type) { //nolint:errorlint // each layer words itself
	case nil:
		return ""
	case *Error:
		return typed.japanese()
	case interface{ Unwrap() []error }:
		var lines []string
		for _, part := range typed.Unwrap() {
			lines = append(lines, part.Error())
		}
		if strings.Join(lines, "\n") == err.Error() { // as errors.Join has it
			for i, part := range typed.Unwrap() {
				lines[i] = Japanese(part)
			}
			return strings.Join(lines, "\n")
		}
	}
	return Translate(err.Error())
}

func (e *Error) japanese() string {
	wording, known := catalogue().wordings[canonical(e.format)]
	if !known && len(e.args) == 0 {
		return Translate(e.Error())
	}
	if !known {
		wording = canonical(e.format)
	}
	var values []string
	for i, verb := range verbs(e.format) {
		if i >= len(e.args) {
			break
		}
		if wrapped, isError := e.args[i].(error); isError {
			values = append(values, Japanese(wrapped))
		} else {
			values = append(values, translateValue(fmt.Sprintf(verb, e.args[i])))
		}
	}
	return fill(wording, values)
}
