// Package formats reads boundaries, addresses and places from the files in which they are published.
//
// Start with Reader.Read. Each format yields records. A sample of them decides what the file is
// (survey.go), and then each record becomes a Feature (classify.go, addresses.go).
package formats

import (
	"regexp"

	"github.com/paulmach/orb"
)

// Kind is what a feature is. Its values are stored.
type Kind int

// The kinds.
const (
	Unknown Kind = iota
	Town
	Terminal
	Landmark
	AED
	Boundary // of a municipality
	TownArea
	Hydrant
	WaterTank // or any other water that a crew can draft from
	CareHome
	Shelter
	District     // a named area that is no part of an address, such as a school's
	House        // 住居表示
	Lot          // 地番
	Block        // 街区
	NumberedTown // a row of the address registry's list of towns
	KindCount
)

func (k Kind) String() string {
	return [KindCount]string{
		"unknown", "towns", "stations", "landmarks", "AEDs", "boundaries", "town areas", "hydrants", "water tanks",
		"care homes", "shelters", "districts", "houses", "lots", "blocks", "registry towns",
	}[k]
}

// IsNumbered reports whether the kind is a house, a lot or a block.
func (k Kind) IsNumbered() bool { return k >= House && k <= Block }

// Feature is one row of a file.
type Feature struct {
	Kind       Kind
	Code       string // of the municipality, 5 digits
	Pref, City string
	Name, Kana string // of the town or place
	Koaza      string
	Address    string
	Note       string
	Point      orb.Point
	Polygons   orb.MultiPolygon // Boundary and TownArea only

	// The registry keeps names and positions in separate files, so a house may lack Number or Point.
	// TownID and ID join the two.
	TownID int64
	ID     string
	Number string // such as 3-1
}

// HasPoint reports whether the feature has a position.
func (f *Feature) HasPoint() bool { return f.Point != orb.Point{} }

var prefecture = regexp.MustCompile(`^(東京都|北海道|(?:京都|大阪)府|.{2,3}県)(.+)$`)

// SplitPrefecture divides 大阪府堺市 into 大阪府 and 堺市.
func SplitPrefecture(name string) (pref, city string) {
	if parts := prefecture.FindStringSubmatch(name); parts != nil {
		return parts[1], parts[2]
	}
	return "", name
}
