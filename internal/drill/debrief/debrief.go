// Package debrief judges a drill by its records, and keeps the result.
package debrief

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/session"
)

const (
	fileName = "debrief.json"
	version  = 1
)

// Debrief is a released format.
type Debrief struct {
	Version   int             `json:"version"`
	Scenario  string          `json:"scenario"`
	Title     session.Wording `json:"title"`
	Lesson    session.Wording `json:"lesson"`
	Trainee   string          `json:"trainee"`
	StartedAt time.Time       `json:"started_at"`
	OwnMap    bool            `json:"own_map"`
	Finished  bool            `json:"finished"`          // false if it was broken off
	Injected  int             `json:"injected,omitzero"` // things that the trainer added
	Callers   []Caller        `json:"callers"`

	Dir string `json:"-"` // that holds it and the drill's journal
}

// Caller is how one of the scenario's calls was handled.
type Caller struct {
	Name    string   `json:"name"`
	CallIDs []string `json:"call_ids"`
	Checks  []Check  `json:"checks"`
}

// Kind says what a check is about.
type Kind string

// The kinds. The first six are timed.
const (
	Answer   Kind = "answer"
	Place    Kind = "place"
	Vital    Kind = "vital"
	Tell     Kind = "tell"
	Dispatch Kind = "dispatch"
	FirstAid Kind = "first_aid"
	Update   Kind = "update"
	Harm     Kind = "harm"
	Stay     Kind = "stay"
	Pin      Kind = "pin"
	Transfer Kind = "transfer"
	CallBack Kind = "call_back"
	Note     Kind = "note"
	Manner   Kind = "manner"
	Heard    Kind = "heard"
)

// Verdict is how a check came out.
type Verdict string

// The verdicts.
const (
	Met      Verdict = "met"
	Late     Verdict = "late"
	Missed   Verdict = "missed"
	Unjudged Verdict = "unjudged" // there was still time when the drill was broken off
)

// Check is one thing that the dispatcher should have done.
type Check struct {
	Kind    Kind            `json:"kind"`
	Label   session.Wording `json:"label"`
	Verdict Verdict         `json:"verdict"`
	Seconds int             `json:"seconds"`         // that it took, if it has a target and was done
	Target  int             `json:"target,omitzero"` // seconds
	Detail  session.Wording `json:"detail,omitzero"`
}

// Count returns how many checks have this verdict, and how many were judged.
func (d *Debrief) Count(verdict Verdict) (count, of int) {
	for _, caller := range d.Callers {
		for _, check := range caller.Checks {
			if check.Verdict != Unjudged {
				of++
			}
			if check.Verdict == verdict {
				count++
			}
		}
	}
	return count, of
}

// Slowest returns the timed check of a kind that took longest, or one that was missed. It is zero if there is none.
func (d *Debrief) Slowest(kind Kind) (slowest Check) {
	for _, caller := range d.Callers {
		for _, check := range caller.Checks {
			if check.Kind == kind && check.Verdict != Unjudged && slowest.Verdict != Missed &&
				(check.Verdict == Missed || check.Seconds >= slowest.Seconds) {
				slowest = check
			}
		}
	}
	return slowest
}

// Save writes the debrief into its folder.
func (d *Debrief) Save() error {
	d.Version = version
	encoded, err := json.MarshalIndent(d, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(d.Dir, fileName), encoded)
}

// History returns the debriefs in dir's folders, newest first. One that cannot be read is named in the error.
func History(dir string) (all []*Debrief, err error) {
	folders, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, folder := range folders {
		d := &Debrief{Dir: filepath.Join(dir, folder.Name())}
		encoded, fault := os.ReadFile(filepath.Join(d.Dir, fileName))
		if !folder.IsDir() || errors.Is(fault, fs.ErrNotExist) {
			continue
		}
		if fault == nil {
			fault = json.Unmarshal(encoded, d)
		}
		if fault == nil && d.Version > version {
			fault = phrase.New("it was written by a newer Hinomi")
		}
		if fault != nil {
			err = errors.Join(err, phrase.Errorf("%s: %w", filepath.Join(d.Dir, fileName), fault))
		} else {
			all = append(all, d)
		}
	}
	slices.SortStableFunc(all, func(a, b *Debrief) int { return b.StartedAt.Compare(a.StartedAt) })
	return all, err
}
