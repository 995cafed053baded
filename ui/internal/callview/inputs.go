package callview

import (
	"fyne.io/fyne/v2"

	"hinomi/internal/terminal"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/textfold"
	"hinomi/internal/triage"
	"hinomi/internal/triage/cards"
	"hinomi/internal/voice/media"
	"hinomi/session"
	"hinomi/storage"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// Sources are what a view shows beside its call.
type Sources struct {
	Triage    *triage.Kit
	Maps      *mapdata.Maps
	PhotoPath func(session.Photo) string
	// Levels returns how loud both sides of a voice call are. It is nil where there is no line, as in a drill.
	Levels      func(callID string) media.Levels
	Replay      func(callID string) // starts or stops it; nil with Levels
	Receivers   []string            // the systems that are told of a dispatch
	Drill       bool                // the whole desk is a drill's
	InventedMap bool
	PINHint     string
}

// Commands are what the view of a live call can ask for. Each returns once the desk's state shows
// its effect, or with the reason why it was refused. None waits for the link or the journal.
type Commands interface {
	Answer(call *session.Call) error
	Decline(callID string) error
	HangUp(callID string) error
	Acknowledge(callID string) error
	CallBack(callID string) error

	Say(callID string, message session.Message) error
	SendDraft(callID string, message session.Message) error
	Retry(callID, messageID string) error
	RetryPhoto(callID, url string) error
	SwitchLanguage(callID, language string) error
	SetAutoAsking(callID string, on bool) error

	Correct(callID string, finding session.Finding) error
	DismissSign(callID, key string) error
	Note(callID, text string) error
	SetScene(callID string, scene session.Scene) error
	Dispatch(callID, summary string) error

	NeedsApproval() bool
	Supervisors() ([]string, error)
	Transfer(callID, to, memo string, approval terminal.Approval) error

	Prompt(callID string, prompt session.Prompt) error
	Hold(callID string, held bool) error
	Mute(callID string, muted bool) error
	CancelCallBack(callID string) error
	DropTransfer(callID string) error

	Draft(callID string) storage.Draft
	SetDraft(callID string, draft storage.Draft)
	Aside(callID string) storage.Aside
	KeepAside(callID string, aside storage.Aside)
}

// shown is what every pane of a view reads. Only take changes it.
type shown struct {
	view.Frame
	sources Sources
	call    *session.Call
	deck    *cards.Deck
	past    bool
	mapTag  string  // tells this view's pictures of the map from another's
	room    float32 // the height that the footer may take, which the footer works out

	suggestion suggestion

	do         Commands // nil for a record
	onCopy     func()   // nil for a live call
	showLatest func()   // scrolls the chat to its end
}

func (s *shown) take(frame view.Frame, call *session.Call, sources Sources) {
	s.Frame = frame
	s.call = call
	s.sources = sources
	s.deck = sources.Triage.Deck()
}

// suggestion keeps the deck's answer, as each frame asks twice and the deck reads the whole chat.
type suggestion struct {
	about suggestionKey
	cards []*cards.Card
}

type suggestionKey struct {
	call   *session.Call
	deck   *cards.Deck
	second int64
}

// suggested returns the cards to send next, which must not be changed.
func (s *shown) suggested() []*cards.Card {
	if about := (suggestionKey{s.call, s.deck, s.Now.Unix()}); about != s.suggestion.about {
		s.suggestion = suggestion{about, s.deck.Suggest(s.call, s.Now)}
	}
	return s.suggestion.cards
}

func (s *shown) copy(text string) {
	if s.onCopy != nil {
		s.onCopy()
	}
	fyne.CurrentApp().Clipboard().SetContent(text)
	s.Tell(s.T("コピーしました", "Copied"))
}

func (s *shown) cramped() bool { return s.room < 260 }

func (s *shown) heading(rest *draw.Rect, text string) {
	s.Text(rest.CutTop(24), draw.Bold(12.5, s.Muted), text)
}

func (s *shown) closeButton(row *draw.Rect, do func()) {
	s.ButtonRight(row, draw.Button{Label: s.T("閉じる", "Close"), Key: keys.Close, Size: 13, Do: do})
}

func (s *shown) sendCard(card *cards.Card) {
	if message := s.deck.Message(card, s.call); s.call.Voice != nil {
		s.Report(s.do.Prompt(s.call.ID, session.Prompt{Card: *message.Card, Open: true}))
	} else if s.Report(s.do.Say(s.call.ID, message)) {
		s.showLatest()
	}
}

// languageOf picks the glyph shapes for a line.
func (s *shown) languageOf(call *session.Call, line session.Line) string {
	switch {
	case line.Card != nil:
		return line.Card.Language
	case call.Language == "ja" || textfold.HasKana(line.Text):
		return ""
	}
	return call.Language
}
