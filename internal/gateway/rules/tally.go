// Package rules judges a log of frames by TS-1022, as strictly as its prose is written.
//
// Package wire reads generously, so it cannot tell what a sender got wrong, and nothing here rests on it. Start with
// OfTerminal and OfGateway. A Tally holds no text of any frame, so it can be shown to anyone.
package rules

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fmt"

	"hinomi/internal/text/words"
	"hinomi/session"
)

// Rule is one thing that the specification asks.
type Rule struct {
	Section string
	Words   session.Wording
	Advice  bool // the specification only recommends it, or leaves it to SIP
}

// Must returns a rule that the specification requires.
func Must(section, japanese, english string) Rule {
	return Rule{Section: section, Words: session.Wording{Japanese: japanese, English: english}}
}

// Should returns a rule that is only advice.
func Should(section, japanese, english string) Rule {
	rule := Must(section, japanese, english)
	rule.Advice = true
	return rule
}

// Line is what has been seen of a rule. Frames go by their numbers.
type Line struct {
	Rule
	Seen, Broken bool
	Kept         []int    // the frames that show it kept
	Breaches     []int    // and broken
	Fields       []string // that were at fault, by the specification's names
}

// Tally collects what has been seen of each rule. The zero Tally is empty.
type Tally struct{ lines map[Rule]*Line }

func (t *Tally) line(rule Rule) *Line {
	if t.lines == nil {
		t.lines = map[Rule]*Line{}
	}
	if t.lines[rule] == nil {
		t.lines[rule] = &Line{Rule: rule}
	}
	return t.lines[rule]
}

// Expect gives rules a line even if nothing is seen of them.
func (t *Tally) Expect(rules ...Rule) {
	for _, rule := range rules {
		t.line(rule)
	}
}

// Note counts a rule as kept or broken, on the evidence of some frames. It returns kept.
func (t *Tally) Note(rule Rule, kept bool, frames ...Frame) bool {
	line := t.line(rule)
	line.Seen = true
	evidence := &line.Kept
	if !kept {
		line.Broken = true
		evidence = &line.Breaches
	}
	for _, frame := range frames {
		at, known := slices.BinarySearch(*evidence, frame.Number)
		if frame.Number > 0 && !known {
			*evidence = slices.Insert(*evidence, at, frame.Number)
		}
	}
	return kept
}

// noteField is Note for one field of a frame. The name must be ours, and never one that the frame gave.
func (t *Tally) noteField(rule Rule, name string, kept bool, frame Frame) {
	line := t.line(rule)
	if !t.Note(rule, kept, frame) && !slices.Contains(line.Fields, name) {
		line.Fields = append(line.Fields, name)
	}
}

// Lines returns all lines in the order of the specification.
func (t *Tally) Lines() (lines []Line) {
	for _, line := range t.lines {
		lines = append(lines, *line)
	}
	slices.SortFunc(lines, func(a, b Line) int {
		return cmp.Or(slices.Compare(numbersOf(a.Section), numbersOf(b.Section)), strings.Compare(a.Words.English, b.Words.English))
	})
	return lines
}

func numbersOf(section string) (numbers []int) {
	for part := range strings.SplitSeq(section, ".") {
		number, _ := strconv.Atoi(part)
		numbers = append(numbers, number)
	}
	return numbers
}

// Text returns the section, the result, the rule and any fields at fault, in columns.
func (line Line) Text(l words.Lang) string {
	result := l.T("適合　", "pass    ")
	switch {
	case !line.Seen:
		result = l.T("未確認", "not seen")
	case line.Broken && line.Advice:
		result = l.T("注意　", "note    ")
	case line.Broken:
		result = l.T("不適合", "FAIL    ")
	}
	text := fmt.Sprintf("%-7s %s  %s", line.Section, result, l.T(line.Words.Japanese, line.Words.English))
	if len(line.Fields) > 0 {
		text += " (" + strings.Join(line.Fields, ", ") + ")"
	}
	return text
}
