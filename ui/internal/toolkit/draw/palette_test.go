package draw

import (
	"math"
	"testing"
)

func luminance(c Color) float64 {
	linear := func(channel uint8) float64 {
		if v := float64(channel) / 255; v > 0.04045 {
			return math.Pow((v+0.055)/1.055, 2.4)
		}
		return float64(channel) / 255 / 12.92
	}
	return 0.2126*linear(c.R) + 0.7152*linear(c.G) + 0.0722*linear(c.B)
}

func TestTextHasAContrastOfAtLeastFourAndAHalf(t *testing.T) {
	for name, p := range map[string]Palette{"light": Light(), "dark": Dark()} {
		for _, group := range [][2][]Color{
			{{p.Ink, p.Muted, p.AccentInk, p.UrgentInk, p.Good, p.Caution}, {p.Desk, p.Panel, p.Ours, p.Theirs, p.CautionFill}},
			{{p.OnBar, p.BarMuted, p.BarGood, p.BarBad}, {p.Bar}},
			{{p.OnFill}, {p.Accent, p.Urgent, p.Tag, p.Faded}},
			{{p.OnStripe}, {p.Stripe, p.StripeGap}},
			{{p.Ink}, {p.Selection}},
		} {
			for _, ink := range group[0] {
				for _, ground := range group[1] {
					a, b := luminance(ink)+0.05, luminance(ground)+0.05
					if ratio := max(a, b) / min(a, b); ratio < 4.5 {
						t.Errorf("%s: %v on %v has %.1f", name, ink, ground, ratio)
					}
				}
			}
		}
	}
}
