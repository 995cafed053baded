package formats

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"hinomi/internal/text/textfold"
)

var (
	decimal     = regexp.MustCompile(`^[-+]?\d+(\.\d*)?(e[-+]?\d+)?$`)
	sexagesimal = regexp.MustCompile(`^(\d+)[°度:](\d+(?:\.\d+)?)(?:['′分:](?:(\d+(?:\.\d+)?)(?:"|′′|''|秒)?)?)?$`)
	trimmings   = strings.NewReplacer(" ", "", "北緯", "", "東経", "", ",", ".", "−", "-", "’", "'", "”", `"`)
)

// Degrees reads an angle as people write it: 34.68, 34,68, ３４．６８, N34.68 or 34°40'48".
func Degrees(text string) (degrees float64, ok bool) {
	if strings.Trim(text, "0123456789") == "." { // as nearly all are
		degrees, err := strconv.ParseFloat(text, 64)
		return degrees, err == nil
	}
	text = strings.Trim(trimmings.Replace(textfold.Fold(text)), "ne")
	if unwrapped, found := strings.CutPrefix(text, "="); found { // ="34.68" keeps Excel from rounding
		text = strings.Trim(unwrapped, `"`)
	}
	text = strings.TrimPrefix(strings.TrimPrefix(text, "'"), "+")
	if parts := sexagesimal.FindStringSubmatch(text); parts != nil {
		for i, unit := range []float64{1, 60, 3600} {
			value, _ := strconv.ParseFloat(parts[i+1], 64) // 0 if there are no seconds
			degrees += value / unit
		}
		return degrees, true
	}
	text = strings.TrimRight(text, "°度")
	degrees, err := strconv.ParseFloat(text, 64)
	return degrees, err == nil && decimal.MatchString(text)
}

var pair = regexp.MustCompile(`^\D*?(\d+\.\d+)[^\d.]+(\d+\.\d+)\D*$`)

// pointOf reads a row's coordinates as they stand, in whatever system they are.
func pointOf(row *fields) (orb.Point, error) {
	if row[latColumn] == "" && row[pointColumn] != "" {
		parts := pair.FindStringSubmatch(textfold.Fold(row[pointColumn]))
		if parts == nil {
			return orb.Point{}, errBadNumber
		}
		first, _ := strconv.ParseFloat(parts[1], 64) // the pattern has only numbers
		second, _ := strconv.ParseFloat(parts[2], 64)
		return orb.Point{max(first, second), min(first, second)}, nil // in Japan the longitude is the larger
	}
	if row[latColumn] == "" || row[lonColumn] == "" {
		return orb.Point{}, errNoPosition
	}
	lat, hasLat := Degrees(row[latColumn])
	lon, hasLon := Degrees(row[lonColumn])
	if !hasLat || !hasLon {
		return orb.Point{}, errBadNumber
	}
	return orb.Point{lon, lat}, nil
}
