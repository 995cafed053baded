package demo

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"hinomi/internal/config"
	"hinomi/internal/gateway"
	"hinomi/internal/hub/member"
	"hinomi/internal/hub/server"
	"hinomi/internal/terminal"
	"hinomi/internal/terminal/audio"
	"hinomi/internal/text/words"
	"hinomi/session"
)

// room is a hub of the demo's own, and two colleagues' desks. All of it is in a folder that is deleted at the end.
type room struct {
	dir        string
	hub        *server.Hub
	colleagues []*terminal.Terminal
}

func openRoom(ctx context.Context) (r *room, err error) {
	r = new(room)
	r.dir, err = os.MkdirTemp("", "hinomi-demo-room-")
	if err != nil {
		return nil, err
	}
	r.hub, err = server.Start(ctx, server.Options{Data: filepath.Join(r.dir, "hub"), Listen: "127.0.0.1:0"})
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(r.dir))
	}
	return r, nil
}

// seat gives the nth desk its name and its own data folder, and joins it to the hub.
func (r *room) seat(ctx context.Context, settings *config.Config, number int) error {
	settings.DataDir = filepath.Join(r.dir, fmt.Sprint(number))
	settings.Center.Desk = fmt.Sprintf(words.Lang(settings.Screen.Language).T("%d番卓", "Desk %d"), number)
	invitation, err := server.Invite(filepath.Join(r.dir, "hub"), time.Now().Add(time.Hour))
	if err != nil {
		return err
	}
	return member.Join(ctx, settings.DataDir, invitation.String(), settings.Center.Desk, "")
}

// addColleague starts a desk that works by itself.
func (r *room) addColleague(ctx context.Context, settings config.Config, network *gateway.Local, number int) error {
	if err := r.seat(ctx, &settings, number); err != nil {
		return err
	}
	link, err := linkTo(fmt.Sprint(settings.Callee.URL, "&desk=", number), network.CA)
	if err != nil {
		return err
	}
	colleague, err := terminal.Start(ctx, settings, terminal.Parts{Link: link, Speaker: audio.Mute{}, Drill: true, DemoRoom: true})
	if err != nil {
		return err
	}
	r.colleagues = append(r.colleagues, colleague)
	go func() {
		for ; ctx.Err() == nil; time.Sleep(time.Second) {
			_ = takeStep(colleague, time.Duration(4*number)*time.Second) // someone else may have been quicker, or the call may have ended
		}
	}()
	return nil
}

// takeStep does what a dispatcher would do next. It leaves a ringing call to the others until patience has passed.
func takeStep(colleague *terminal.Terminal, patience time.Duration) error {
	const quietEnd = 90 * time.Second
	state, now := colleague.Desk.Snapshot(), time.Now()
	call := state.Oldest(session.Talking)
	if call == nil {
		if ringing := state.Oldest(session.Ringing); ringing != nil && now.Sub(ringing.RangAt) > patience {
			return colleague.Answer(ringing)
		}
		return nil
	}
	next, hasNext := colleague.Triage.Next(call, now)
	switch {
	case words.NeedsCrew(call) && !call.ReadyAt().IsZero():
		return colleague.Dispatch(call.ID, words.Lang(colleague.Config.Screen.Language).Summary(call))
	case now.Sub(call.LastMessageAt) > quietEnd:
		return colleague.Desk.HangUp(call.ID)
	case hasNext && !awaitsReply(call):
		return colleague.Desk.Say(call.ID, next)
	}
	return nil
}

// awaitsReply reports whether the last message is a question of ours.
func awaitsReply(call *session.Call) bool {
	for _, line := range slices.Backward(call.Chat) {
		if line.IsMessage() {
			return len(line.Options) > 0
		}
	}
	return false
}

func (r *room) close() (err error) {
	for _, colleague := range r.colleagues {
		err = errors.Join(err, colleague.Close())
	}
	return errors.Join(err, r.hub.Close(), os.RemoveAll(r.dir))
}
