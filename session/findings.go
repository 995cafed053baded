package session

import (
	"iter"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

const (
	maxQuote = 200 // characters
	// Past maxOwnWords characters, OwnWords leaves out the middle and keeps the first firstOwnLines.
	maxOwnWords   = 900
	firstOwnLines = 2
)

// History yields each line of the chat with what it established. It leaves out a typed sign that
// was dismissed, and a finding that was implied by an answer which has since been replaced.
func (c *Call) History() iter.Seq2[*Line, []Finding] {
	return func(yield func(*Line, []Finding) bool) {
		setLast := map[string]int{} // the line that last set each finding
		for i := range c.Chat {
			for _, finding := range c.Chat[i].Findings {
				if finding.Quote == "" {
					setLast[finding.Key] = i
				}
			}
		}
		for i := range c.Chat {
			line := &c.Chat[i]
			fallen := func(f Finding) bool { return f.ImpliedBy != "" && setLast[f.ImpliedBy] != i }
			if !yield(line, slices.DeleteFunc(slices.Concat(line.Findings, line.Signs), fallen)) {
				return
			}
		}
	}
}

// Findings returns the latest word on each finding, in the order in which they first came up.
func (c *Call) Findings() []Finding {
	if known := c.gathered; len(c.Chat) > 0 && len(known.of) == len(c.Chat) && &known.of[0] == &c.Chat[0] {
		return slices.Clone(known.findings)
	}
	return c.gatherFindings()
}

// gathered keeps the findings of a snapshot, as a screen asks for them many times and each would read the whole chat.
type gathered struct {
	of       []Line // the very slice, so that a copy of the call with another chat is not given them
	findings []Finding
}

func (c *Call) gatherFindings() []Finding {
	var all []Finding
	for _, findings := range c.History() {
		for _, finding := range findings {
			markOutdated(all, finding.Outdates)
			index := slices.IndexFunc(all, func(known Finding) bool { return known.Key == finding.Key })
			switch {
			case index < 0:
				all = append(all, finding)
			case finding.Quote != "": // words that we cannot read never replace what is known
				all[index].Quote = textfold.OneLine(strings.TrimSpace(all[index].Quote+" "+finding.Quote), maxQuote)
			default:
				all[index] = finding
			}
		}
	}
	return slices.DeleteFunc(all, func(f Finding) bool { return f.Words == Wording{} && f.Quote == "" })
}

func markOutdated(findings []Finding, answers string) {
	for answer := range strings.FieldsSeq(answers) {
		key, value, _ := strings.Cut(answer, "=")
		if index := slices.IndexFunc(findings, func(f Finding) bool { return f.Key == key && f.Value == value }); index >= 0 {
			findings[index].Outdated = true
		}
	}
}

// OwnWords returns what the caller typed that no finding quotes, on one line. Of a very long
// chat it returns the first words and the latest.
func (c *Call) OwnWords() string {
	findings := c.Findings()
	// unquoted returns a line's words, and whether they belong here. It is slow, so only the lines that may be kept are given to it.
	unquoted := func(line *Line) (string, bool) {
		if !line.volunteered {
			return "", false
		}
		text := textfold.OneLine(wire.WithoutRuby(line.Text), maxQuote)
		return text, !slices.ContainsFunc(findings, func(f Finding) bool { return strings.Contains(f.Quote, text) })
	}
	var first, latest []string
	next := 0
	for ; next < len(c.Chat) && len(first) < firstOwnLines; next++ {
		if text, belongs := unquoted(&c.Chat[next]); belongs {
			first = append(first, text)
		}
	}
	room := maxOwnWords - utf8.RuneCountInString(strings.Join(first, " / "))
	for i := len(c.Chat) - 1; i >= next && room >= 0; i-- {
		text, belongs := unquoted(&c.Chat[i])
		if !belongs {
			continue
		}
		room -= utf8.RuneCountInString(text + " / ")
		if room < 0 {
			text = "…"
		}
		latest = append(latest, text)
	}
	slices.Reverse(latest)
	return strings.Join(append(first, latest...), " / ")
}

// Urgency is how grave a call is known to be. No level means safe.
type Urgency string

// The levels.
const (
	Unrated  Urgency = "unrated"  // no danger sign has come up so far
	Urgent   Urgency = "urgent"   // there is a danger sign
	Critical Urgency = "critical" // there is one that comes before all others, such as no breathing
)

// Urgency returns the call's level with its reasons: the danger signs, the critical ones first.
func (c *Call) Urgency() (Urgency, []Finding) {
	var critical, others []Finding
	for _, finding := range c.Findings() {
		switch {
		case finding.Danger && finding.Critical:
			critical = append(critical, finding)
		case finding.Danger:
			others = append(others, finding)
		}
	}
	switch {
	case len(critical) > 0:
		return Critical, append(critical, others...)
	case len(others) > 0:
		return Urgent, others
	}
	return Unrated, nil
}

// FirstAidAt returns when the first card of first aid went out, or the zero time.
func (c *Call) FirstAidAt() time.Time {
	for i := range c.Chat {
		if line := &c.Chat[i]; line.Card != nil && line.Card.FirstAid && line.Delivery != Failed {
			return line.At
		}
	}
	return time.Time{}
}

// FirstAidUnderWay reports whether the caller has been given first aid to do, and has not said that the crew is there.
func (c *Call) FirstAidUnderWay() bool { return !c.FirstAidAt().IsZero() && !c.CrewThere() }

// CrewThere reports whether the caller has said that the crew has reached them.
func (c *Call) CrewThere() bool {
	return slices.ContainsFunc(c.Findings(), func(f Finding) bool { return f.Key == "crew" && f.Value == "crew_here" && !f.Outdated })
}
