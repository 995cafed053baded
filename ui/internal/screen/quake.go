package screen

import (
	"fmt"
	"slices"

	"hinomi/internal/quake"
	"hinomi/internal/terminal"
	"hinomi/internal/text/keys"
	"hinomi/internal/text/words"
	"hinomi/ui/internal/toolkit/draw"
	"hinomi/ui/internal/view"
)

// More would crowd out the calls. The others show as these are closed.
const mostAlerts = 2

// quakeBanners push the calls down, and cover none. The first has the keys.
type quakeBanners struct {
	send func(quake.Alert) error // the safety card

	view.Frame
	closed []quake.Alert
}

func (q *quakeBanners) paint(frame view.Frame, rest *draw.Rect) {
	q.Frame = frame
	for _, banner := range q.ReceiverBanners() {
		paintBanner(frame, rest, banner, draw.Button{})
	}
	shown := 0
	keyed := false
	closable := false
	var open, dismissed []quake.Alert
	for _, alert := range q.State.Alerts {
		if q.hasClosed(alert) {
			dismissed = append(dismissed, alert)
		} else {
			open = append(open, alert)
		}
	}
	for i, alert := range slices.Concat(open, dismissed) {
		closed := i >= len(open)
		inForce := alert.Kind == quake.Tsunami && alert.Status == quake.Real && !alert.Withdrawn && alert.Area.Level >= quake.Warning
		if !q.Config.Quake.Banner || closed && !inForce || !q.Now.Before(alert.Until()) || shown == mostAlerts || shown == 1 && q.Short() {
			continue
		}
		dismiss := draw.Button{Label: q.T("閉じる", "Close"), Size: 13, Do: func() { q.closed = append(q.closed, alert) }}
		shown++
		if closed { // it shrinks to a line, until it is lifted
			alert.Loud, dismiss = false, draw.Button{}
		} else if !closable {
			dismiss.Key, closable = keys.CloseQuake, true
		}
		send := q.safetyButton(alert)
		if send.Do != nil && !keyed {
			send.Key, keyed = keys.SafetyCard, true
		}
		q.paintAlert(rest, alert, dismiss, send)
	}
}

func (q *quakeBanners) hasClosed(alert quake.Alert) bool {
	return slices.ContainsFunc(q.closed, func(other quake.Alert) bool {
		return other.Kind == alert.Kind && other.Status == alert.Status && other.Since.Equal(alert.Since)
	})
}

func (q *quakeBanners) safetyButton(alert quake.Alert) (button draw.Button) {
	if alert.Withdrawn || alert.Area.Level < quake.Advisory || alert.Kind == quake.Nankai {
		return button
	}
	count := len(terminal.Unwarned(q.State.Calls, alert))
	button = draw.Button{Label: q.T("安全の案内：未送信の相手なし", "Safety card: nobody to send to"), Size: 14}
	if alert.Status != quake.Real {
		button.Label = q.T("実際の通報者には送れません", "It reaches no real caller")
	}
	if count > 0 {
		button.Label = fmt.Sprintf(q.T("通報者 %d 人に安全の案内を送る", "Send the safety card (callers: %d)"), count)
		button.Do = func() { q.Report(q.send(alert)) }
	}
	return button
}

func (q *quakeBanners) paintAlert(rest *draw.Rect, alert quake.Alert, dismiss, send draw.Button) {
	fill := q.Ours
	ink := q.Ink
	height := float32(32)
	if alert.Loud {
		height = 58
	}
	r := rest.CutTop(height)
	band := alert.Band(q.Lang)
	switch {
	case band != "":
		q.Stripes(r, 0)
		ink = q.OnStripe
	case alert.Loud:
		fill = q.Urgent
		ink = q.OnFill
		send.Look = draw.OnUrgent
		fallthrough
	default:
		q.Fill(r, 0, fill)
	}
	q.Fill(r.CutBottom(1), 0, q.Panel)
	r = r.Inset(12, 2)
	row := r.Centred(min(36, r.H))
	for _, button := range []draw.Button{dismiss, send} {
		if button.Label != "" {
			q.ButtonRight(&row, button)
		}
	}
	r.W = row.W
	if band != "" {
		q.Badge(&r, draw.Bold(16, q.OnFill), q.Tag, band)
	}
	if alert.Loud {
		q.Text(r.CutTop(32), draw.Bold(22, ink), words.Join(alert.Title(q.Lang), alert.Ours(q.Lang)))
		q.Text(r, draw.Bold(14.5, ink), alert.Source(q.Lang))
		return
	}
	r.CutLeft(q.Text(r, draw.Bold(14.5, ink), words.Join(alert.Title(q.Lang), alert.Ours(q.Lang))) + 16)
	q.Text(r, draw.Plain(13.5, ink), alert.Source(q.Lang))
}
