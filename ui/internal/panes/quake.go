package panes

import (
	"fmt"
	"slices"

	"hinomi/internal/quake"
	"hinomi/internal/station"
	"hinomi/internal/words"
	"hinomi/ui/internal/draw"
)

// More would crowd out the calls. The others show as these are closed.
const mostAlerts = 2

// quakeBanners push the calls down, and cover none. The first has the keys.
func (s *Screen) quakeBanners(rest *draw.Rect) {
	if fault := s.state.QuakeFault; fault != "" {
		s.banner(rest, false, s.T("▲ 地震・津波の電文を読めません。受信機を確認してください。", "▲ Earthquake telegrams cannot be read. Check the receiver. ")+aside(fault), "", draw.Button{})
	}
	if since := s.state.QuakeSilentSince; !since.IsZero() {
		s.banner(rest, false, fmt.Sprintf(s.T("▲ 地震・津波の受信機から、%s 以降なにも届いていません。受信機を確認してください。",
			"▲ Nothing has come from the earthquake receiver since %s. Check the receiver."), words.When(since, s.now)), "", draw.Button{})
	}
	shown, keyed, closable := 0, false, false
	var open, dismissed []quake.Alert
	for _, alert := range s.state.Alerts {
		if s.hasClosed(alert) {
			dismissed = append(dismissed, alert)
		} else {
			open = append(open, alert)
		}
	}
	for i, alert := range slices.Concat(open, dismissed) {
		closed := i >= len(open)
		inForce := alert.Kind == quake.Tsunami && alert.Status == quake.Real && !alert.Withdrawn && alert.Area.Level >= quake.Warning
		if !s.config.Quake.Banner || closed && !inForce || !s.now.Before(alert.Until()) || shown == mostAlerts || shown == 1 && s.short() {
			continue
		}
		dismiss := draw.Button{Label: s.T("閉じる", "Close"), Size: 13, Do: func() { s.closedAlerts = append(s.closedAlerts, alert) }}
		if shown++; closed { // it shrinks to a line, until it is lifted
			alert.Loud, dismiss = false, draw.Button{}
		} else if !closable {
			dismiss.Key, closable = "Ctrl+W", true
		}
		send := s.safetyButton(alert)
		if send.Do != nil && !keyed {
			send.Key, keyed = "Ctrl+G", true
		}
		s.quakeBanner(rest, alert, dismiss, send)
	}
}

func (s *Screen) hasClosed(alert quake.Alert) bool {
	return slices.ContainsFunc(s.closedAlerts, func(other quake.Alert) bool {
		return other.Kind == alert.Kind && other.Status == alert.Status && other.Since.Equal(alert.Since)
	})
}

func (s *Screen) safetyButton(alert quake.Alert) (button draw.Button) {
	if alert.Withdrawn || alert.Area.Level < quake.Advisory || alert.Kind == quake.Nankai {
		return button
	}
	count := len(station.Unwarned(s.state.Calls, alert))
	button = draw.Button{Label: s.T("安全の案内：未送信の相手なし", "Safety card: nobody to send to"), Size: 14}
	if alert.Status != quake.Real {
		button.Label = s.T("実際の通報者には送れません", "It reaches no real caller")
	}
	if count > 0 {
		button.Label = fmt.Sprintf(s.T("通報者 %d 人に安全の案内を送る", "Send the safety card (callers: %d)"), count)
		button.Do = func() { s.report(s.Station.SendSafetyCard(alert)) }
	}
	return button
}

func (s *Screen) quakeBanner(rest *draw.Rect, alert quake.Alert, dismiss, send draw.Button) {
	fill, ink, height := s.Ours, s.Ink, float32(32)
	if alert.Loud {
		height = 58
	}
	r, band := rest.CutTop(height), alert.Band(s.Lang)
	switch {
	case band != "":
		s.Stripes(r, 0)
		ink = s.OnStripe
	case alert.Loud:
		fill, ink, send.Look = s.Urgent, s.OnFill, draw.OnUrgent
		fallthrough
	default:
		s.Fill(r, 0, fill)
	}
	s.Fill(r.CutBottom(1), 0, s.Panel)
	r = r.Inset(12, 2)
	row := r.Centred(min(36, r.H))
	for _, button := range []draw.Button{dismiss, send} {
		if button.Label != "" {
			s.ButtonRight(&row, button)
		}
	}
	if r.W = row.W; band != "" {
		s.Badge(&r, draw.Bold(16, s.OnFill), s.Tag, band)
	}
	if alert.Loud {
		s.Text(r.CutTop(32), draw.Bold(22, ink), words.Join(alert.Title(s.Lang), alert.Ours(s.Lang)))
		s.Text(r, draw.Bold(14.5, ink), alert.Source(s.Lang))
		return
	}
	r.CutLeft(s.Text(r, draw.Bold(14.5, ink), words.Join(alert.Title(s.Lang), alert.Ours(s.Lang))) + 16)
	s.Text(r, draw.Plain(13.5, ink), alert.Source(s.Lang))
}
