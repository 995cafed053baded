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
	var said []string
	findings := c.Findings()
	for i := range c.Chat {
		if !c.Chat[i].volunteered {
			continue
		}
		text := textfold.OneLine(wire.WithoutRuby(c.Chat[i].Text), maxQuote)
		if !slices.ContainsFunc(findings, func(f Finding) bool { return strings.Contains(f.Quote, text) }) {
			said = append(said, text)
		}
	}
	first := said[:min(len(said), firstOwnLines)]
	room := maxOwnWords - utf8.RuneCountInString(strings.Join(first, " / "))
	from := len(said)
	for from > len(first) {
		room -= utf8.RuneCountInString(said[from-1] + " / ")
		if room < 0 {
			return strings.Join(slices.Concat(first, []string{"…"}, said[from:]), " / ")
		}
		from--
	}
	return strings.Join(said, " / ")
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
