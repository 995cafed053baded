package session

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
	FirstAid     bool     `json:"first_aid,omitempty"`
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
	Critical  bool `json:"critical,omitempty"`  // a danger sign that comes before all others
	// Typed marks a danger sign that was found in the caller's own words. Words then quotes them, and Value names the sign.
	Typed bool `json:"typed,omitempty"`

	// Outdates lists, with spaces between, the earlier answers that this one puts in doubt, each as key=value.
	Outdates string `json:"outdates,omitempty"`
	Outdated bool   `json:"outdated,omitempty"` // a later finding has put this one in doubt

	// ImpliedBy is the key of the finding from which this one follows. It falls when that is set again.
	ImpliedBy string `json:"implied_by,omitempty"`
}
