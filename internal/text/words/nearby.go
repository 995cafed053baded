package words

import (
	"fmt"
	"slices"
	"strings"

	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
)

// Facility is the nearest of a kind of place.
type Facility struct{ Label, Where string }

func (l Lang) facilities(label string, near session.Nearby) []Facility {
	if near.Name == "" {
		return nil
	}
	where := fmt.Sprintf(l.T("%[2]sへ %[1]s", "%s %s"), roughly(near.Metres), l.direction(float64(near.Bearing-180)))
	for _, detail := range []string{near.Name, near.Note} {
		if !slices.Contains([]string{"AED", "消火栓", label}, detail) {
			where = Join(where, detail)
		}
	}
	return []Facility{{label, where}}
}

// Facility words one as a line.
func (l Lang) Facility(f Facility) string { return f.Label + l.T("：", ": ") + f.Where }

// AED returns the nearest one, or nothing.
func (l Lang) AED(place session.Place) []Facility { return l.facilities("AED", place.AED) }

// ForFire returns the nearest water, the nearest people who cannot get out alone, and where others can go.
func (l Lang) ForFire(place session.Place) []Facility {
	return slices.Concat(
		l.facilities(l.T("消火栓", "Hydrant"), place.Hydrant),
		l.facilities(l.T("防火水槽等", "Water tank"), place.WaterTank),
		l.facilities(l.T("要配慮者施設", "Care home"), place.CareHome),
		l.facilities(l.T("避難所", "Shelter"), place.Shelter))
}

// Needed returns what matters for this kind of call: ForFire for a fire, and the AED for a possible arrest.
func (l Lang) Needed(call *session.Call) (needed []Facility) {
	if call.Kind() == wire.Fire {
		needed = l.ForFire(call.Place())
	}
	if slices.ContainsFunc(call.Findings(), meansArrest) {
		needed = append(needed, l.AED(call.Place())...)
	}
	return needed
}

func meansArrest(finding session.Finding) bool {
	return slices.Contains(strings.Fields("unresponsive unconscious gasping not_breathing no_pulse"), finding.Value)
}

// NearestNumber says how far the house or lot in the address is, or returns "".
func (l Lang) NearestNumber(place session.Place) string {
	switch metres := Distance(float64(place.NumberMetres)); maps.Level(place.Level) {
	case maps.HouseLevel:
		return fmt.Sprintf(l.T("この住居番号の地点まで %s", "%s from that house"), metres)
	case maps.LotLevel:
		return fmt.Sprintf(l.T("この地番の代表点まで %s", "%s from the middle of that lot"), metres)
	case maps.BlockLevel:
		return l.T("住所は街区まで", "The address is that of the block")
	default:
		return ""
	}
}

// Matched says how far a search has matched, or returns "" for a place.
func (l Lang) Matched(match maps.Match) string {
	var level string
	switch match.Level {
	case maps.HouseLevel:
		return l.T("号まで一致", "matched to the house")
	case maps.LotLevel:
		return l.T("地番まで一致", "matched to the lot")
	case maps.BlockLevel:
		level = l.T("番まで一致", "matched to the block")
	case maps.TownLevel:
		level = l.T("町名まで一致", "matched to the town")
	case maps.AreaLevel:
		level = l.T("区域の中心", "the middle of the district")
	case maps.PlaceLevel:
	}
	if match.Unmatched == "" {
		return level
	}
	return fmt.Sprintf(l.T("%s（%s はデータになし）", "%s (%s is not in the data)"), level, match.Unmatched)
}
