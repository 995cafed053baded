package terminal

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/hub"
	"hinomi/internal/hub/member"
	"hinomi/internal/terminal/imports"
	"hinomi/internal/terminal/operators"
	"hinomi/internal/text/words"
)

// keyOf returns the key of the settings that names the file of a kind, or nil for a kind that is no file.
func keyOf(kind hub.Kind, c *config.Config) *string {
	switch kind {
	case hub.Cards:
		return &c.Cards.File
	case hub.Signs:
		return &c.Cards.SignsFile
	case hub.Readings:
		return &c.Furigana.ReadingsFile
	default:
		return nil
	}
}

// Publish returns the work of giving every desk what this one uses now, to be run on another goroutine.
// The work checks a file as an import does, and refuses one with any fault.
func (t *Terminal) Publish(kind hub.Kind) (work func(context.Context) error, err error) {
	joined := t.Room.Member()
	switch {
	case joined == nil:
		return nil, member.ErrNotJoined
	case !t.MayManage():
		return nil, operators.ErrNeedsSupervisor
	}
	settings := t.Config
	publication := hub.Publication{Edition: hub.Edition{Kind: kind, By: words.Join(t.Room.Name(), t.Operator().Name)}}
	switch kind {
	case hub.Operators:
		publication.Content, err = t.Roster.Export()
	case hub.Neighbours:
		publication.Content, err = json.Marshal(settings.Neighbours)
	default:
	}
	return func(ctx context.Context) (err error) {
		if path := keyOf(kind, &settings); path != nil && *path != "" { // with no file, the others go back to the built-in one too
			publication.Name = filepath.Base(*path)
			publication.Content, err = os.ReadFile(*path)
			err = errors.Join(err, imports.Check(words.Lang(settings.Screen.Language), imports.Kind(kind), *path))
		}
		if err == nil {
			err = joined.Publish(ctx, publication)
		}
		if err == nil {
			t.Desk.Log("published", string(kind))
		}
		return err
	}, err
}

// FollowRoom tells the other desks who is here, and takes up what has been published. That waits while a call is live,
// as new cards would change a conversation in its middle. Call it before each frame.
func (t *Terminal) FollowRoom() {
	joined := t.Room.Member()
	if joined == nil {
		return
	}
	t.Room.Introduce(t.Config.Center.Desk, t.Operator().Name)
	for _, publication := range joined.Unread() {
		if t.Desk.Snapshot().HasLiveCall() {
			return
		}
		fault := t.takeUp(publication)
		if fault != nil {
			fault = phrase.Errorf("what has been published cannot be used here: %w", fault)
		}
		joined.Took(publication.Edition, fault)
		t.Desk.Log("publication-taken", words.Join(string(publication.Kind), publication.By))
	}
}

func (t *Terminal) takeUp(publication hub.Publication) error {
	switch {
	case publication.Kind == hub.Operators:
		return t.TakeRoster(publication.Content)
	case publication.Kind == hub.Neighbours:
		var neighbours []config.Neighbour
		if err := json.Unmarshal(publication.Content, &neighbours); err != nil {
			return err
		}
		return t.change(func(c *config.Config) { c.Neighbours = neighbours }, true)
	case keyOf(publication.Kind, &t.Config) == nil: // from a newer desk
		return nil
	}
	path := ""
	if publication.Name != "" {
		extension := ".txt"
		if own := strings.ToLower(filepath.Ext(publication.Name)); own == ".toml" || own == ".csv" || own == ".xlsx" {
			extension = own
		}
		path = filepath.Join("files", "published", string(publication.Kind)+extension)
		if err := atomicfile.Write(filepath.Join(filepath.Dir(t.Config.Path), path), publication.Content); err != nil {
			return err
		}
	}
	err := t.change(func(c *config.Config) { *keyOf(publication.Kind, c) = path }, true)
	t.Triage.Load(&t.Config) // the path may be the same as before
	return err
}
