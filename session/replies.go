package session

import (
	"slices"
	"strings"
	"time"

	"hinomi/internal/text/textfold"
	"hinomi/session/wire"
)

// replyReach is how many lines back a reply can reach.
const replyReach = 30

// bareReplies say nothing without their question. They are in the form of textfold.Bare.
var bareReplies = strings.Fields(`はい いいえ うん ううん ええ ある ない あります ありません いる いない います いません
	わからない わかりません 分からない 分かりません yes no ok idontknow dontknow 是 不是 不知道 네 예 아니요 모르겠어요 có không khôngbiết sim não nãosei`)

// Tapped reports whether the line is the caller's choice of an answer to a card.
func (l Line) Tapped() bool { return l.Kind == TextLine && l.Center == "" && l.Gloss != Wording{} }

// rereadReplies works out afresh what the lines from place on reply to.
func rereadReplies(chat []Line, place int) {
	for i := place; i < len(chat); i++ {
		if reply := &chat[i]; reply.replyTo != 0 {
			for j := max(0, i-2*replyReach); j < i; j++ {
				if chat[j].Serial == reply.replyTo && chat[j].repliedBy == reply.Serial {
					chat[j].Chosen, chat[j].repliedBy = 0, 0
				}
			}
			reply.replyTo = 0
			reply.Findings = nil
			reply.Gloss = Wording{}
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
	bare := slices.Contains(bareReplies, words)
	questions := ourLines(before, reply.writtenBy)
	question, index, ambiguous := matchOpen(questions, words)
	if question == nil && !bare && !awaitsWords(questions) {
		question, index, ambiguous = matchAnswered(questions, words)
	}
	reply.volunteered = text != "" && question == nil && (!bare || len(questions) == 0 || !asks(questions[0]))
	switch {
	case question != nil && !ambiguous:
		question.Chosen = index + 1
		question.repliedBy = reply.Serial
		reply.replyTo = question.Serial
		if question.Card != nil && index < len(question.Card.Answers) {
			reply.Gloss, reply.Findings = question.Card.Answers[index].Words, question.Card.Answers[index].Findings
		}
	case len(questions) > 0 && questions[0].Chosen == 0:
		last := questions[0]
		reply.replyTo = last.Serial
		if last.Card == nil {
			last.repliedBy = reply.Serial
		} else if last.Card.Asks.Key != "" && text != "" {
			reply.Findings = []Finding{{Key: last.Card.Asks.Key, Label: last.Card.Asks.Label, Quote: text}}
		}
	}
}

// ourLines returns the centers' messages that the caller may be replying to, the latest first.
// A reply that was written by a known time cannot be to one that we wrote after it.
func ourLines(chat []Line, writtenBy time.Time) (lines []*Line) {
	for i := len(chat) - 1; i >= 0; i-- {
		line := &chat[i]
		unseen := line.Delivery == Failed || line.Delivery != "" && !writtenBy.IsZero() && line.At.After(writtenBy)
		if line.Kind == TextLine && line.Center != "" && !unseen {
			lines = append(lines, line)
		}
	}
	return lines
}

// awaitsWords reports whether the last message asks for typed words, which are then no changed answer to an earlier card.
func awaitsWords(questions []*Line) bool {
	return len(questions) > 0 && questions[0].repliedBy == 0 && len(questions[0].Options) == 0 && asks(questions[0])
}

// matchOpen finds the words among the options of the last message, or of one that is still unanswered.
func matchOpen(questions []*Line, words string) (match *Line, index int, ambiguous bool) {
	for i, question := range questions {
		waiting, last := question.repliedBy == 0, i == 0
		if match == nil && (waiting || last) {
			// A synonym such as はい counts only for the very last message, and changes no answer.
			index = question.option(words, waiting && last)
			if index >= 0 {
				match = question
			}
		} else if match != nil && waiting && match.Chosen != index+1 && !sameQuestion(match, question) {
			ambiguous = ambiguous || question.option(words, match.repliedBy == 0) >= 0
		}
		if len(question.Options) == 0 && asks(question) {
			break
		}
	}
	return match, index, ambiguous
}

// matchAnswered finds the words among the options of any earlier card: the caller has tapped it late, or has changed an answer.
func matchAnswered(questions []*Line, words string) (match *Line, index int, ambiguous bool) {
	for _, question := range questions {
		found := question.option(words, false)
		switch {
		case found < 0 || question.Card == nil:
		case match == nil:
			match, index = question, found
		case !sameQuestion(match, question):
			ambiguous = true
		}
	}
	return match, index, ambiguous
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
	if a.Text == b.Text || a.Card == nil || b.Card == nil {
		return a.Text == b.Text
	}
	return a.Card.ID == b.Card.ID || a.Card.Asks.Key != "" && a.Card.Asks.Key == b.Card.Asks.Key
}

func asks(line *Line) bool {
	text := strings.TrimRight(wire.WithoutRuby(line.Text), "。 　\n")
	return line.Card != nil && line.Card.Asks.Key != "" || strings.ContainsAny(text, "?？") || strings.HasSuffix(text, "か")
}
