// Package assets holds the files that are built into the programs.
package assets

import "embed"

// The embedded files must not be changed.
var (
	// RegularFont is BIZ UDPGothic, under the licence in fonts/OFL.txt.
	//go:embed fonts/BIZUDPGothic-Regular.ttf
	RegularFont []byte

	// BoldFont is its bold weight.
	//go:embed fonts/BIZUDPGothic-Bold.ttf
	BoldFont []byte

	// Cards is the built-in card file.
	//go:embed cards.toml
	Cards string

	// Signs is the built-in vocabulary of danger signs.
	//go:embed signs.toml
	Signs string

	// Scenarios holds the built-in drills, in scenarios/*.toml.
	//go:embed scenarios
	Scenarios embed.FS

	// Icon is icon.svg as a PNG.
	//go:embed icon.png
	Icon []byte
)
