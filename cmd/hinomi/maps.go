package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"hinomi/internal/base/phrase"
	"hinomi/internal/config"
	"hinomi/internal/render/callmap"
	"hinomi/internal/terminal/mapdata"
	"hinomi/internal/text/cli"
	"hinomi/internal/text/words"
	"hinomi/maps"
	"hinomi/session"
	"hinomi/session/wire"
)

// mapsRun is one run of a maps command. They all work beside a running terminal.
type mapsRun struct {
	*cobra.Command
	args     []string
	settings *config.Config
	dir      string
}

func mapsCommand(flags *flags) *cobra.Command {
	sub := func(use, short string, args cobra.PositionalArgs, run func(mapsRun) error) *cobra.Command {
		return &cobra.Command{Use: use, Short: short, Args: args, RunE: func(command *cobra.Command, args []string) error {
			settings, err := flags.settings(command)
			if err != nil {
				return err
			}
			dir, err := settings.MapsDir()
			if err != nil {
				return err
			}
			return run(mapsRun{command, args, settings, dir})
		}}
	}
	choices := &importFlags{}
	var asJSON bool
	var accuracy float64
	add := sub("import PATH...", "Import tiles, boundaries, addresses and places from files, folders and ZIP archives", cobra.MinimumNArgs(1),
		choices.run)
	choices.addTo(add)
	locate := sub(
		"locate LAT LON",
		"Print the address and jurisdiction of a point",
		cobra.RangeArgs(1, 2),
		func(r mapsRun) error { return r.locate(accuracy, asJSON) },
	)
	locate.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	locate.Flags().Float64Var(&accuracy, "accuracy", 0, "the radius of the accuracy circle, in `METRES`")
	return group("maps", "Import and query the offline maps", add, locate,
		sub("list", "List what has been imported, and check the centers' areas against it", cobra.NoArgs, mapsRun.list),
		sub("search WORDS...", "Find an address or a place", cobra.MinimumNArgs(1), mapsRun.search),
		sub("remove DATASET...", "Remove datasets, each given by its number, path, name or folder", cobra.MinimumNArgs(1), func(r mapsRun) error {
			count, err := maps.Remove(r.Context(), r.dir, r.args)
			if err == nil {
				r.Println("Datasets removed:", count)
			}
			return err
		}))
}

func (r mapsRun) list() error {
	datasets, err := maps.List(r.Context(), r.dir)
	if err != nil {
		return err
	}
	if len(datasets) == 0 {
		r.Println(`No maps have been imported; "hinomi maps import" does that.`)
	}
	for _, d := range datasets {
		r.Println(words.Join(fmt.Sprintf("%3d", d.ID), d.ImportedAt.In(wire.JST()).Format("2006-01-02"), d.Source, d.Contents, d.Credit))
	}
	atlas := mapdata.OpenAtlas(r.settings)
	defer atlas.Close()
	coverage, err := atlas.Coverage(r.Context())
	for _, c := range coverage {
		if c.Municipalities > 0 || len(c.Unmatched) > 0 {
			r.Println(words.Join(fmt.Sprintf("Municipalities of %s: %d", c.Center, c.Municipalities), mapdata.CoverageFault(c)))
		}
	}
	return err
}

func (r mapsRun) search() error {
	atlas := mapdata.OpenAtlas(r.settings)
	defer atlas.Close()
	datasets, err := maps.List(r.Context(), r.dir)
	if err != nil {
		return err
	}
	near, _ := callmap.Middle(datasets)
	matches, err := atlas.Search(r.Context(), strings.Join(r.args, " "), near, 20)
	if err == nil && len(matches) == 0 {
		return phrase.New("nothing was found")
	}
	lang := words.Lang(r.settings.Screen.Language)
	for _, match := range matches {
		r.Println(words.Join(fmt.Sprintf("%.5f, %.5f", match.Point.Lat(), match.Point.Lon()), match.Name, match.Detail, lang.Matched(match)))
	}
	return err
}

// located is a released format.
type located struct {
	Municipality string `json:"municipality"`
	Address      string `json:"address"`
	CenterName   string `json:"center_name"`
	session.Place
}

func (r mapsRun) locate(accuracy float64, asJSON bool) error {
	point, err := maps.ParsePoint(strings.Join(r.args, " "))
	if err != nil {
		return err
	}
	if !(accuracy >= 0 && accuracy <= 1e7) {
		return phrase.New("--accuracy: must be 0 or more metres")
	}
	if datasets, err := maps.List(r.Context(), r.dir); err == nil && len(datasets) == 0 {
		cli.Warn(r.Command, "no maps have been imported into "+r.dir)
	}
	atlas := mapdata.OpenAtlas(r.settings)
	defer atlas.Close()
	place, err := mapdata.Locate(r.Context(), atlas, session.Position{Point: words.WirePoint(point), Accuracy: accuracy})
	if err != nil {
		return err
	}
	if asJSON {
		encoder := json.NewEncoder(r.OutOrStdout())
		encoder.SetIndent("", "  ")
		return encoder.Encode(located{place.Municipality(), place.Address(), r.settings.CenterName(place.Center), place})
	}
	lang := words.Lang(r.settings.Screen.Language)
	address := words.Join(place.Prefecture, lang.Address(place))
	lines := []string{cmp.Or(address, lang.T("住所は不明です", "No address is known")), lang.NearestNumber(place), lang.Landmark(place)}
	for _, facility := range append(lang.AED(place), lang.ForFire(place)...) {
		lines = append(lines, lang.Facility(facility))
	}
	for _, line := range append(lines, lang.Jurisdiction(place, r.settings.CenterName)) {

		if line != "" {
			r.Println(line)
		}
	}
	return nil
}
