package tomlfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"hinomi/internal/base/phrase"
)

// Patch returns text with the values that differ between before and after rewritten, and all
// else, comments and unknown keys too, as it was. before is what text decodes to over defaults.
func Patch[T any](text string, defaults, before, after T) (string, error) {
	old, err := toml.Marshal(before)
	if err != nil {
		return "", err
	}
	wanted, err := toml.Marshal(after)
	if err != nil {
		return "", err
	}
	d := parseDocument(text)
	from := parseDocument(string(old))
	to := parseDocument(string(wanted))
	for _, name := range slices.Concat(from.arrays(), to.arrays()) {
		if lines := to.array(name); !slices.Equal(from.array(name), lines) {
			d = d.withoutArray(name).plus(lines...)
		}
	}
	for _, e := range to.expressions {
		if previous, _ := from.find(e.path); e.kind == unstable.KeyValue && !e.inArray && from.value(previous) != to.value(e) {
			d = d.set(e.path, to.value(e))
		}
	}
	patched := strings.Join(d.lines, "\n") + "\n"
	if _, err := Decode("", patched, &defaults); err != nil || !sameTOML(defaults, wanted) {
		return "", phrase.New("the file is laid out in a way that cannot be changed from here; edit it by hand")
	}
	return patched, nil
}

func sameTOML[T any](value T, wanted []byte) bool {
	got, err := toml.Marshal(value)
	return err == nil && bytes.Equal(got, wanted)
}

type document struct {
	lines       []string
	expressions []expression
}

// expression is a table's header or a key with its value.
type expression struct {
	kind       unstable.Kind
	path       string // lower-case and dotted; array tables count from 0, as in neighbours.0.id
	inArray    bool
	start, end int // lines, from 0, without the comments and empty lines that follow
}

func parseDocument(text string) document {
	d := document{lines: strings.Split(strings.TrimRight(text, "\n"), "\n")}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	counts := map[string]int{}
	table := ""
	inArray := false
	line := 0
	offset := 0
	for parser.NextExpression() {
		node, path := parser.Expression(), ""
		for key := node.Key(); key.Next(); {
			if count := counts[path]; count > 0 && node.Kind != unstable.KeyValue {
				path += fmt.Sprint(".", count-1)
			}
			path += "." + strings.ToLower(string(key.Node().Data))
			at := int(key.Node().Raw.Offset)
			line += strings.Count(text[offset:at], "\n")
			offset = at
		}
		switch node.Kind {
		case unstable.ArrayTable:
			counts[path]++
			path += fmt.Sprint(".", counts[path]-1)
			table, inArray = path, true
		case unstable.Table:
			table, inArray = path, false
		default:
			path = table + path
		}
		d.expressions = append(d.expressions, expression{node.Kind, path[1:], inArray, line, line + 1})
	}
	next := len(d.lines)
	for i := len(d.expressions) - 1; i >= 0; i-- {
		e := &d.expressions[i]
		for e.end = next; e.end > e.start+1 && isBlankOrComment(d.lines[e.end-1]); {
			e.end--
		}
		next = e.start
	}
	return d
}

func isBlankOrComment(line string) bool {
	line = strings.TrimSpace(line)
	return line == "" || line[0] == '#'
}

func (d document) find(path string) (expression, bool) {
	if index := slices.IndexFunc(d.expressions, func(e expression) bool { return e.path == path }); index >= 0 {
		return d.expressions[index], true
	}
	return expression{}, false
}

func (d document) value(e expression) string {
	_, value, _ := strings.Cut(strings.Join(d.lines[e.start:e.end], "\n"), "=")
	return strings.TrimSpace(value)
}

func (d document) replace(start, end int, lines ...string) document {
	return parseDocument(strings.Join(slices.Concat(d.lines[:start], lines, d.lines[end:]), "\n"))
}

func (d document) plus(lines ...string) document {
	return d.replace(len(d.lines), len(d.lines), append([]string{""}, lines...)...)
}

func (d document) set(path, value string) document {
	if e, found := d.find(path); found {
		key, _, _ := strings.Cut(d.lines[e.start], "=")
		comment := ""
		for _, piece := range quoted.FindAllString(d.lines[e.end-1], -1) {
			if piece[0] == '#' {
				comment = "  " + piece
			}
		}
		return d.replace(e.start, e.end, key+"= "+value+comment)
	}
	table, key, nested := strings.Cut(path, ".")
	if !nested {
		return d.replace(0, 0, path+" = "+value)
	}
	if header, found := d.find(table); found {
		return d.replace(header.end, header.end, key+" = "+value)
	}
	return d.plus("["+table+"]", key+" = "+value)
}

func (e expression) root() string {
	name, _, _ := strings.Cut(e.path, ".")
	return name
}

// arrays names the arrays of tables.
func (d document) arrays() (names []string) {
	for _, e := range d.expressions {
		if e.inArray && !slices.Contains(names, e.root()) {
			names = append(names, e.root())
		}
	}
	return names
}

func (d document) array(name string) (lines []string) {
	for _, e := range d.expressions {
		if e.inArray && e.root() == name {
			lines = append(lines, d.lines[e.start:e.end]...)
		}
	}
	return lines
}

func (d document) withoutArray(name string) document {
	for _, e := range slices.Backward(d.expressions) {
		if e.root() == name {
			d.lines = slices.Concat(d.lines[:e.start], d.lines[e.end:])
		}
	}
	return d.replace(0, 0)
}
