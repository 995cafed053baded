package cards

import (
	"slices"
	"strings"
)

func (w writtenTest) accepts(answerID string) bool {
	return slices.Contains(w.values, answerID) != w.negated
}

// answersTo lists the answers that the cards offer for a finding.
func (d *Deck) answersTo(key string) (ids []string) {
	for _, card := range d.Cards {
		if card.Finding == key {
			ids = append(ids, card.Answers...)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// outdatedBy returns the answers, each as finding=answer, that lapse after this one.
func (d *Deck) outdatedBy(key, answerID string) (answers []string) {
	for _, each := range d.Lapses {
		if after, _ := parseTest(each.After); after.name != key || !after.accepts(answerID) {
			continue
		}
		for _, text := range each.Forget {
			stale, _ := parseTest(text)
			for _, id := range d.answersTo(stale.name) {
				if stale.accepts(id) {
					answers = append(answers, stale.name+"="+id)
				}
			}
		}
	}
	return answers
}

func (d *Deck) setsOf(signID string) []string {
	if index := slices.IndexFunc(d.Typed.Signs, func(sign typedSign) bool { return sign.ID == signID }); index >= 0 {
		return d.Typed.Signs[index].Sets
	}
	return nil
}

// OutdatedBySign returns session.Finding.Outdates for a typed sign: what lapses after it, and the harmless answers that it contradicts.
func (d *Deck) OutdatedBySign(signID string) string {
	var answers []string
	for _, set := range d.setsOf(signID) {
		key, value, _ := strings.Cut(set, "=")
		answers = append(answers, d.outdatedBy(key, value)...)
		for _, id := range d.answersTo(key) {
			if (key == "consciousness" || key == "breathing") && id != value && !d.isDanger(key, id) {
				answers = append(answers, key+"="+id)
			}
		}
	}
	return strings.Join(answers, " ")
}

// SignSets reports whether a typed danger sign answers a finding, so that no card need ask about it.
func (d *Deck) SignSets(signID, key string) bool {
	return slices.ContainsFunc(d.setsOf(signID), func(set string) bool { return strings.HasPrefix(set, key+"=") && d.canSet(set) })
}
