package words

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"

	"hinomi/session"
)

// Address words a place, or returns "". It always says "near", as a town or a house is known by one point.
func (l Lang) Address(place session.Place) string {
	switch {
	case place.Town != "":
		name := place.Street()
		if place.City != "" {
			name = place.City + " " + name
		}
		return l.T(name+" 付近", "Near "+name)
	case place.City != "":
		return place.City + l.T("（町名不明）", " (town unknown)")
	}
	return ""
}

var beforeWard = regexp.MustCompile(`^.+市(.+区)$|^.+?郡(.+[町村])$`)

// Where says in one short line where help is needed.
func (l Lang) Where(call *session.Call) string {
	place := call.Place()
	place.City = beforeWard.ReplaceAllString(place.City, "$1$2")
	return l.where(call, place)
}

// Headline is Where with the whole name of the municipality.
func (l Lang) Headline(call *session.Call) string { return l.where(call, call.Place()) }

func (l Lang) where(call *session.Call, place session.Place) string {
	if scene := call.Scene; scene != (session.Scene{}) {
		return cmp.Or(scene.Name, l.Address(place), l.Coordinates(scene.Point))
	}
	fix := call.BestFix()
	if locations := call.Invitation.Locations; call.Position() == (session.Position{}) && len(locations) > 0 {
		fix = locations[0]
	} else if call.Position() == (session.Position{}) && call.Voice != nil && len(call.Track) > 0 {
		fix = call.Track[len(call.Track)-1]
	} else if call.Position() == (session.Position{}) {
		return l.T("位置情報なし", "No location")
	}
	if call.Voice != nil && fix.Name != "" { // its listed address is better than the nearest town
		return fix.Name
	}
	return cmp.Or(Join(l.PlaceName(fix), l.Address(place)), l.Coordinates(fix.Point))
}

// PinAddress returns the address at a confirmed scene whose own name does not give it, or "".
func (l Lang) PinAddress(call *session.Call) string {
	place := call.Place()
	if name := call.Scene.Name; name == "" || place.City == "" || place.Town != "" && strings.Contains(name, place.City+place.Street()) {
		return ""
	}
	return l.T("地図上の位置：", "On the map: ") + l.Address(place)
}

// Source says where the call's position comes from and how good it is, or returns "".
func (l Lang) Source(call *session.Call) string {
	switch {
	case call.Scene.Rough:
		return l.T("指令員が確定（地図上は町か街区の代表点）", "Confirmed here (mapped at the centre of the town or block)")
	case call.Scene != session.Scene{}:
		return l.T("指令員が確定", "Confirmed here")
	case call.Position() != session.Position{}:
		return l.Method(call.BestFix())
	}
	return ""
}

// Landmark says where a place lies from the nearest station or landmark, or returns "".
func (l Lang) Landmark(place session.Place) string {
	switch near := place.Landmark; {
	case near.Name == "":
		return ""
	case near.Metres < 20:
		return l.T(near.Name+"のすぐそば", "Right by "+near.Name)
	default:
		return fmt.Sprintf(l.T("%[3]sから%[2]sへ %[1]s", "%s %s of %s"), roughly(near.Metres), l.direction(float64(near.Bearing)), near.Name)
	}
}

func roughly(metres int) string { return Distance(max(10, math.Round(float64(metres)/10)*10)) }

// Verdict is the jurisdiction in one word, or "".
func (l Lang) Verdict(place session.Place) string {
	switch place.Jurisdiction {
	case session.Inside:
		return l.T("管轄内", "Our area")
	case session.Outside:
		return l.T("管轄外", "Not our area")
	case session.NearBorder:
		return l.T("境界付近", "Near border")
	}
	return ""
}

// OtherCenter names the center that a place outside our area or near its border may belong to, or returns "".
func (l Lang) OtherCenter(place session.Place, centerName func(id string) string) string {
	switch {
	case place.Jurisdiction == session.Inside, place.Ours && place.Across == "":
		return ""
	case place.Ours:
		return fmt.Sprintf(l.T("境界の向こうは%s", "Across the border: %s"), centerName(place.Across))
	case place.Center != "":
		return fmt.Sprintf(l.T("%sの管轄", "Area of %s"), centerName(place.Center))
	case place.Jurisdiction != "":
		return l.T("登録された隣接消防の区域ではありません", "No listed neighbour covers it")
	}
	return ""
}

// Jurisdiction is Verdict with OtherCenter.
func (l Lang) Jurisdiction(place session.Place, centerName func(id string) string) string {
	return Join(l.Verdict(place), l.OtherCenter(place, centerName))
}
