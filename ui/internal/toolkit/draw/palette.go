package draw

import "image/color"

// Color is the one colour type of the screen. The zero Color is none.
type Color = color.NRGBA

// Palette names the colours by their job. Red is for "act now" alone.
type Palette struct {
	Desk, Panel, Border         Color
	Ink, Muted                  Color // text on Desk, Panel and the bubbles
	Bar, OnBar, BarMuted        Color
	BarGood, BarBad             Color
	Accent, OnFill              Color // OnFill is text on Accent, Urgent, Tag and Faded
	AccentInk                   Color
	Urgent, UrgentInk           Color
	Good, Caution               Color // text
	CautionFill                 Color
	GoodFill, CautionBadge      Color // under OnFill
	Tag, Faded                  Color
	Ours, Theirs, Selection     Color
	Stripe, StripeGap, OnStripe Color // of test calls and drills
}

func rgb(value uint32) Color {
	return Color{R: uint8(value >> 16), G: uint8(value >> 8), B: uint8(value), A: 0xff}
}

// Light returns the palette for a lit room.
func Light() Palette {
	return Palette{
		Desk: rgb(0xe8ebf0), Panel: rgb(0xffffff), Border: rgb(0x9aa5b8),
		Ink: rgb(0x17223b), Muted: rgb(0x515c73),
		Bar: rgb(0x17223b), OnBar: rgb(0xffffff), BarMuted: rgb(0xb9c3d8), BarGood: rgb(0x7fe0a5), BarBad: rgb(0xffb3b8),
		Accent: rgb(0x1558c8), OnFill: rgb(0xffffff), AccentInk: rgb(0x1558c8),
		Urgent: rgb(0xc41e2a), UrgentInk: rgb(0xb91c27),
		Good: rgb(0x11703a), Caution: rgb(0x8a4500), CautionFill: rgb(0xfff3d6),
		GoodFill: rgb(0x11703a), CautionBadge: rgb(0x9a4d00),
		Tag: rgb(0x17223b), Faded: rgb(0x646f85),
		Ours: rgb(0xdee9fd), Theirs: rgb(0xeef1f5), Selection: rgb(0xa9c8fa),
		Stripe: rgb(0xffd83d), StripeGap: rgb(0xfff0a8), OnStripe: rgb(0x17223b),
	}
}

// Dark returns the palette for a dim room.
func Dark() Palette {
	p := Light()
	p.Desk = rgb(0x0d121c)
	p.Panel = rgb(0x1b2333)
	p.Border = rgb(0x5d6a84)
	p.Ink = rgb(0xf0f3f8)
	p.Muted = rgb(0xb0bacd)
	p.Bar = rgb(0x222d45)
	p.Accent = rgb(0x2a6be0)
	p.AccentInk = rgb(0x8fb8ff)
	p.UrgentInk = rgb(0xff9ba2)
	p.Good = rgb(0x7fe0a5)
	p.Caution = rgb(0xffc875)
	p.CautionFill = rgb(0x3a2d12)
	p.Tag = rgb(0x44537a)
	p.Ours = rgb(0x203a68)
	p.Theirs = rgb(0x2b3549)
	p.Selection = rgb(0x3561b0)
	return p
}
