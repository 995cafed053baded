// Package triage decides what to ask a caller and what their words mean.
//
// A card is one question or instruction, with the answers that the caller can tap. A deck is a file of
// cards. A finding is something that is known of the case, and a danger sign is a finding that calls for haste.
//
//   - cards reads a deck and proves its rules. The next card is chosen in cards/suggest.go.
//   - signs finds danger signs in what a caller types.
//   - review prints a deck for a medical director.
//
// Kit, in this package, holds the files that a terminal has in use.
package triage
