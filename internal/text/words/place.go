package words

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"hinomi/session"
	"hinomi/session/wire"
)

// Place is one reported location in words.
type Place struct {
	wire.Location
	At   time.Time // when it was found or, failing that, when the call rang
	Live bool
}

// Places returns the call's live fixes, newest first, and then what its INVITE reported.
func Places(call *session.Call) []Place {
	places := make([]Place, 0, len(call.Track)+len(call.Invitation.Locations))
	for i := len(call.Track) - 1; i >= 0; i-- {
		places = append(places, Place{call.Track[i], call.Track[i].Time(), true})
	}
	for _, location := range call.Invitation.Locations {
		places = append(places, Place{location, cmp.Or(location.Time(), call.RangAt), false})
	}
	return places
}

// Memo returns what the caller added to the locations, such as a room number.
func Memo(call *session.Call) (memo string) {
	last := ""
	for _, location := range call.Invitation.Locations {
		if location.Memo != last && location.Memo != "" {
			memo = Join(memo, location.Memo)
			last = location.Memo
		}
	}
	return memo
}

// Method says how a location was found and how good it is. It never calls one exact.
func (l Lang) Method(location wire.Location) string {
	name := cmp.Or(string(location.Provider), l.T("測位方式不明", "Unknown method"))
	switch location.Provider {
	case wire.Preset:
		return l.T("登録地点から通報者が選択", "Saved place, chosen by the caller")
	case wire.Map:
		return l.T("地図で通報者が指定", "Chosen on a map by the caller")
	case session.SiteProvider:
		return l.T("発信番号の登録地点", "Listed for the calling number")
	case session.SiteTownProvider:
		return l.T("発信番号の登録住所（地図上は町の代表点）", "Listed for the number (mapped at the town's centre)")
	case session.CivicProvider:
		if location.Accuracy > 0 {
			return l.T("電話網が通知した住所（地図上は町か街区の代表点）", "Address from the network (mapped at the centre of the town or block)")
		}
		return l.T("電話網が通知した住所", "Address from the network")
	case wire.GPS:
		name = "GPS"
	case wire.Network:
		name = l.T("基地局・Wi-Fi", "Cell or Wi-Fi")
	}
	if location.Accuracy == 0 {
		return name + l.T(" 精度不明", ", accuracy unknown")
	}
	return name + " ±" + Distance(location.Accuracy)
}

// PlaceName returns the name of a saved place, or "".
func (l Lang) PlaceName(location wire.Location) string {
	if location.Name == wire.HomeName {
		return l.T("自宅", "Home")
	}
	return location.Name
}

// Coordinates returns a point in degrees, to about a metre.
func (l Lang) Coordinates(point wire.Point) string {
	if point == (wire.Point{}) {
		return l.T("座標なし", "No coordinates")
	}
	return fmt.Sprintf("%.5f, %.5f", point.Latitude, point.Longitude)
}

// ShortMethod is Method for a label on the map.
func (l Lang) ShortMethod(location wire.Location) string {
	switch location.Provider {
	case wire.Preset, session.SiteProvider, session.SiteTownProvider:
		return cmp.Or(l.PlaceName(location), l.T("登録地点", "Saved place"))
	case wire.Map:
		return l.T("地図で指定", "Chosen on a map")
	case wire.GPS, wire.Network:
	}
	return l.Method(location)
}

// FromHome says where a point lies from the registered home, or "" if either is unknown.
func (l Lang) FromHome(call *session.Call, point wire.Point) string {
	home := call.Invitation.Caller.Person.Home
	if home == (wire.Point{}) || point == (wire.Point{}) {
		return ""
	}
	from := PointOf(home)
	to := PointOf(point)
	metres := geo.DistanceHaversine(from, to)
	if metres < 30 {
		return l.T("登録された自宅から 30 m 以内", "Within 30 m of the registered home")
	}
	return fmt.Sprintf(l.T("登録された自宅から%[2]sへ %[1]s", "%s %s of the registered home"), Distance(metres), l.direction(geo.Bearing(from, to)))
}

// PointOf returns a point as orb has it: longitude first.
func PointOf(point wire.Point) orb.Point { return orb.Point{point.Longitude, point.Latitude} }

// WirePoint is the reverse of PointOf.
func WirePoint(point orb.Point) wire.Point {
	return wire.Point{Latitude: point.Lat(), Longitude: point.Lon()}
}

func (l Lang) direction(bearing float64) string {
	index := int(math.Round(bearing/45)+8) % 8
	return l.T([]string{"北", "北東", "東", "南東", "南", "南西", "西", "北西"}[index],
		[]string{"north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"}[index])
}

// Distance returns metres in the unit that suits them.
func Distance(metres float64) string {
	switch {
	case metres < 1000:
		return fmt.Sprintf("%.0f m", math.Ceil(metres))
	case metres < 10000:
		return fmt.Sprintf("%.1f km", metres/1000)
	}
	return fmt.Sprintf("%.0f km", min(metres, 4e7)/1000)
}
