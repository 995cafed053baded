package formats

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"hinomi/internal/base/textfile"
	"hinomi/internal/text/textfold"
)

func (r *Reader) readCSV(text string) error {
	rows := textfile.Rows(text)
	for i, header := range rows[:min(len(rows), 30)] {
		l := layoutOf(header.Cells)
		if l[latColumn] < 0 || l[lonColumn] < 0 {
			continue
		}
		if l[nameColumn] < 0 && l[townColumn] < 0 && l[stationColumn] < 0 && l[spotColumn] < 0 {
			return errors.New("no column of names; head one 名称, name, 町丁目 or town")
		}
		for _, row := range rows[i+1:] {
			fields := l.record(row.Cells)
			point, reason := pointOf(fields)
			if reason != nil {
				r.skip("line", row.Line, reason)
			} else if err := r.take("line", row.Line, fields, point); err != nil {
				return err
			}
		}
		return nil
	}
	return errors.New("no header row with columns of latitude and longitude; head them 緯度 and 経度, or lat and lon")
}

func pointOf(row record) (orb.Point, error) {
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

var (
	decimal     = regexp.MustCompile(`^[-+]?\d+(\.\d*)?(e[-+]?\d+)?$`)
	sexagesimal = regexp.MustCompile(`^(\d+)[°度:](\d+(?:\.\d+)?)(?:['′分:](?:(\d+(?:\.\d+)?)(?:"|′′|''|秒)?)?)?$`)
	trimmings   = strings.NewReplacer(" ", "", "北緯", "", "東経", "", ",", ".", "−", "-")
)

// Degrees reads an angle as people write it: 34.68, 34,68, ３４．６８, N34.68 or 34°40'48".
func Degrees(text string) (degrees float64, ok bool) {
	text = strings.Trim(trimmings.Replace(textfold.Fold(text)), "ne")
	if unwrapped, found := strings.CutPrefix(text, "="); found { // ="34.68" keeps Excel from rounding
		text = strings.Trim(unwrapped, `"`)
	}
	text = strings.TrimPrefix(text, "'")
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
