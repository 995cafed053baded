package session

import (
	"slices"
	"strings"

	"hinomi/internal/textfold"
	"hinomi/session/wire"
)

// Message is what a dispatcher sends. Text and Options may hold ruby (5.8).
type Message struct {
	Text    string   `json:"text"`
	Options []string `json:"options,omitempty"`
	Card    *Card    `json:"card,omitempty"`
}

// Wording is one thing said in both languages of the screen.
type Wording struct {
	Japanese string `json:"ja"`
	English  string `json:"en,omitempty"`
}

// Card is what a prepared message meant when it was sent. It is journalled with the message, so
// a record reads the same after the center has changed its cards.
type Card struct {
	ID           string   `json:"id"`
	Words        Wording  `json:"words"`
	Language     string   `json:"language"` // in which it went out
	ModelWritten bool     `json:"model_written,omitempty"`
	Asks         Finding  `json:"asks,omitzero"` // its Key and Label
	Answers      []Answer `json:"answers,omitempty"`
}

// Answer is the meaning of one option.
type Answer struct {
	Words    Wording   `json:"words"`
	Also     []string  `json:"also,omitempty"` // typed replies that plainly mean it
	Findings []Finding `json:"findings,omitempty"`
}

// Finding is one thing learnt about the emergency.
type Finding struct {
	Key    string  `json:"key"`
	Label  Wording `json:"label"`
	Value  string  `json:"value,omitempty"` // the answer's identifier, if it is one of the known answers
	Words  Wording `json:"words,omitzero"`
	Danger bool    `json:"danger,omitempty"`
	Quote  string  `json:"quote,omitempty"` // what the caller typed, from which nothing has been concluded

	Confirmed bool `json:"confirmed,omitempty"` // the caller agreed to a place that we named

	// ImpliedBy is the key of the finding from which this one follows. It falls when that is set again.
	ImpliedBy string `json:"implied_by,omitempty"`
}

// Findings returns the latest word on each finding, in the order in which they first came up.
func (c *Call) Findings() []Finding {
	var all []Finding
	setLast := map[string]int{} // the line that last set each finding
	for i := range c.Chat {
		for _, finding := range c.Chat[i].Findings {
			if finding.Quote == "" {
				setLast[finding.Key] = i
			}
		}
	}
	for i := range c.Chat {
		for _, finding := range c.Chat[i].Findings {
			index := slices.IndexFunc(all, func(known Finding) bool { return known.Key == finding.Key })
			switch {
			case finding.ImpliedBy != "" && setLast[finding.ImpliedBy] != i:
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

// OwnWords returns what the caller typed that no finding shows, on one line.
func (c *Call) OwnWords() string {
	var said []string
	findings := c.Findings()
	for i := range c.Chat {
		if line := &c.Chat[i]; line.volunteered {
			text := textfold.OneLine(wire.WithoutRuby(line.Text), maxQuote)
			if !slices.ContainsFunc(findings, func(f Finding) bool { return strings.Contains(f.Quote, text) }) {
				said = append(said, text)
			}
		}
		if len(said) == maxOwnLines {
			break
		}
	}
	return textfold.OneLine(strings.Join(said, " / "), maxQuote)
}

const (
	maxOwnLines = 8
	maxQuote    = 200
	// How many lines back a reply can reach.
	replyReach = 30
)

// rereadReplies works out afresh what the lines from place on reply to.
func rereadReplies(chat []Line, place int) {
	for i := place; i < len(chat); i++ {
		if reply := &chat[i]; reply.replyTo != 0 {
			for j := max(0, i-2*replyReach); j < i; j++ {
				if chat[j].Serial == reply.replyTo && chat[j].repliedBy == reply.Serial {
					chat[j].Chosen, chat[j].repliedBy = 0, 0
				}
			}
			reply.replyTo, reply.Findings, reply.Gloss = 0, nil, Wording{}
		}
	}
	for i := place; i < len(chat); i++ {
		readReply(chat[max(0, i-replyReach):i], &chat[i])
	}
}

// readReply decides which question a caller's line answers. On the wire a tap is plain text (5.8),
// so where the words could answer two questions, they answer neither.
func readReply(before []Line, reply *Line) {
	if reply.Kind != TextLine || reply.Center != "" {
		return
	}
	text := textfold.OneLine(wire.WithoutRuby(reply.Text), maxQuote)
	words := textfold.Bare(text)
	var last, match *Line
	index, ambiguous := -1, false
	for i := len(before) - 1; i >= 0; i-- {
		question := &before[i]
		if question.Kind != TextLine || question.Center == "" || question.Delivery == Failed {
			continue
		}
		if last == nil {
			last = question
		}
		waiting := question.repliedBy == 0
		if match == nil && (waiting || question == last) {
			// A synonym such as はい counts only for the very last message, and changes no answer.
			if index = question.option(words, waiting && question == last); index >= 0 {
				match = question
			}
		} else if match != nil && waiting && match.repliedBy == 0 && !sameQuestion(match, question) {
			ambiguous = ambiguous || question.option(words, true) >= 0
		}
		if len(question.Options) == 0 && asks(question) {
			break
		}
	}
	// A short reply such as はい says nothing without its question.
	reply.volunteered = match == nil && (last == nil || !asks(last) || len([]rune(words)) > 3)
	switch {
	case match != nil && !ambiguous:
		match.Chosen, match.repliedBy, reply.replyTo = index+1, reply.Serial, match.Serial
		if match.Card != nil && index < len(match.Card.Answers) {
			reply.Gloss, reply.Findings = match.Card.Answers[index].Words, match.Card.Answers[index].Findings
		}
	case last != nil && last.Chosen == 0:
		reply.replyTo = last.Serial
		if last.Card == nil {
			last.repliedBy = reply.Serial
		} else if last.Card.Asks.Key != "" && text != "" {
			reply.Findings = []Finding{{Key: last.Card.Asks.Key, Label: last.Card.Asks.Label, Quote: text}}
		}
	}
}

func (l *Line) option(words string, orSynonym bool) int {
	same := func(option string) bool { return words != "" && textfold.Bare(wire.WithoutRuby(option)) == words }
	index := slices.IndexFunc(l.Options, same)
	if index < 0 && orSynonym && l.Card != nil {
		return slices.IndexFunc(l.Card.Answers, func(answer Answer) bool { return slices.ContainsFunc(answer.Also, same) })
	}
	return index
}

func sameQuestion(a, b *Line) bool {
	return a.Text == b.Text || a.Card != nil && b.Card != nil && a.Card.ID == b.Card.ID
}

func asks(line *Line) bool {
	text := strings.TrimRight(wire.WithoutRuby(line.Text), "。 　\n")
	return line.Card != nil && line.Card.Asks.Key != "" || strings.ContainsAny(text, "?？") || strings.HasSuffix(text, "か")
}
