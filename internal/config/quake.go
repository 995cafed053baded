package config

import "hinomi/internal/quake"

// Quake says where the Agency's telegrams arrive, and which regions are ours. With no folder it is off.
type Quake struct {
	Folder        string   `toml:"folder"`
	Regions       []string `toml:"regions"`
	Coasts        []string `toml:"coasts"`
	SilentMinutes int      `toml:"silent_minutes"` // for which the receiver may write nothing; 0 for no limit
	Sound         bool     `toml:"sound"`
	Banner        bool     `toml:"banner"`
}

// Listed returns the regions and coasts that the settings name.
func (q Quake) Listed() quake.Regions { return quake.Regions{Land: q.Regions, Coasts: q.Coasts} }

// QuakeRegions returns the regions and coasts that are watched: those listed, or else those of the center's municipalities.
func (c *Config) QuakeRegions() quake.Regions {
	return c.Quake.Listed().OrDerived(c.Center.Municipalities)
}

func (c *Config) checkQuake(expect func(holds bool, key, problem string)) {
	listed := len(c.Quake.Regions)+len(c.Quake.Coasts) > 0
	expect(c.Quake.Folder == "" || listed || len(c.QuakeRegions().Land) > 0, "quake.regions",
		"must list our regions, by code or name, unless center.municipalities names real municipalities")
	expect(c.Quake.Folder != "" || !listed, "quake.folder", "is needed, for the regions to be watched")
	expect(c.Quake.SilentMinutes >= 0 && c.Quake.SilentMinutes <= 366*24*60, "quake.silent_minutes", "must be from 0 to a year's minutes")
}
