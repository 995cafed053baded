// Package tomlfile reads TOML that people edit, and reports by line.
package tomlfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"hinomi/internal/base/phrase"
)

// File knows on which line each key stands.
type File struct {
	name    string
	lines   map[string]int // by expression path, from the first fault on
	Text    string         // as it was understood, with the same lines
	Unknown []string       // one "file:line: unknown key" each
}

// Decode fills target from text. It forgives the slips that can mean only one thing, such as a
// number in quotes or a full-width equals sign. No error quotes a line, as it may hold a credential.
func Decode[T any](name, text string, target *T) (*File, error) {
	return DecodeAsWritten(name, mended[T](text), target)
}

// DecodeAsWritten is Decode for a file that is built in. It forgives nothing, which takes a tenth of the time.
func DecodeAsWritten[T any](name, text string, target *T) (*File, error) {
	file := &File{name: name, Text: text}
	err := toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(target)
	if missing, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		for _, unknown := range missing.Errors {
			line, _ := unknown.Position()
			file.Unknown = append(file.Unknown, fmt.Sprintf("%s:%d: unknown key %s", name, line, strings.Join(unknown.Key(), ".")))
		}
	} else if fault, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := fault.Position()
		return nil, phrase.Errorf("%s:%d: %s", name, line, explain(fault, text))
	} else if err != nil {
		return nil, phrase.Errorf("%s: %w", name, err)
	}
	return file, nil
}

func mended[T any](text string) string {
	const mostSlips = 100
	text = mendTyping(text)
	for range mostSlips {
		fault, failed := errors.AsType[*toml.DecodeError](toml.Unmarshal([]byte(text), new(T)))
		if !failed {
			break
		}
		row, _ := fault.Position()
		lines := strings.Split(text, "\n")
		goType := ""
		if found := typeMismatch.FindStringSubmatch(fault.Error()); found != nil {
			goType = found[2]
		}
		if row < 1 || row > len(lines) || mendValue(lines[row-1], goType) == lines[row-1] {
			break
		}
		lines[row-1] = mendValue(lines[row-1], goType)
		text = strings.Join(lines, "\n")
	}
	return text
}

// Fault returns an error at key's line, or at that of the nearest table that holds it.
func (f *File) Fault(key, problem string) error {
	if f.lines == nil {
		f.lines = indexLines(f.Text)
	}
	for at := strings.ToLower(key); at != ""; at = at[:max(0, strings.LastIndex(at, "."))] {
		if line, found := f.lines[at]; found {
			return phrase.Errorf("%s:%d: %s: %s", f.name, line, arrayIndex.ReplaceAllString(key, ""), problem)
		}
	}
	return phrase.Errorf("%s: %s: %s", f.name, key, problem)
}

var (
	arrayIndex   = regexp.MustCompile(`\.\d+`)
	typeMismatch = regexp.MustCompile(`cannot decode TOML (\w+).* of type (\S+)`)
	quoted       = regexp.MustCompile(`"[^"]*"|'[^']*'|#.*`)
	fullWidth    = regexp.MustCompile(`[\x{A0}\x{3000}\x{2018}-\x{201D}\x{FF01}-\x{FF5E}]`)
)

func explain(fault *toml.DecodeError, text string) string {
	problem := strings.TrimPrefix(fault.Error(), "toml: ")
	if found := typeMismatch.FindStringSubmatch(problem); found != nil {
		return fmt.Sprintf("this key takes %s; found: %s", describeType(found[2]), strings.ToLower(found[1]))
	}
	row, _ := fault.Position()
	lines := strings.Split(text, "\n")
	line := lines[min(max(row, 1), len(lines))-1]
	if character := fullWidth.FindString(quoted.ReplaceAllString(line, "")); character != "" {
		return fmt.Sprintf("the full-width or typographic character %q stands outside quotes; type it as plain half-width", character)
	}
	problem = "this is not valid TOML (" + problem + ")"
	if strings.Contains(line, `\`) {
		problem += ` (put a Windows path in single quotes: 'C:\folder\file')`
	}
	return problem
}

func describeType(goType string) string {
	switch {
	case goType == "[]string":
		return `a list such as ["a", "b"]`
	case goType == "string":
		return "text in quotes"
	case goType == "int":
		return "a whole number without quotes"
	case goType == "bool":
		return "true or false without quotes"
	case goType == "scenario.Text":
		return `its languages in braces, as in { ja = "…" }`
	case strings.HasPrefix(goType, "[]"):
		return "tables in double brackets"
	}
	return "another kind of value"
}

func indexLines(text string) map[string]int {
	lines := map[string]int{}
	for _, e := range parseDocument(text).expressions {
		lines[e.path] = e.start + 1
	}
	return lines
}
