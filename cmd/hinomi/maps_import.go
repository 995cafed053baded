package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"hinomi/internal/text/cli"
	"hinomi/internal/text/words"
	"hinomi/maps"
)

// importFlags are those of "hinomi maps import".
type importFlags struct {
	options maps.ImportOptions
	columns []string
	dryRun  bool
}

func (f *importFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.options.Credit, "credit", "", "the `TEXT` that the data's licence asks to be shown on the map")
	kinds := strings.Join(maps.Kinds(), ", ")
	flags.StringVar(&f.options.Kind, "kind", "", "the `KIND` of thing that the files hold, if that is told wrongly: "+kinds)
	flags.StringVar(&f.options.CRS, "crs", "", "the coordinate `SYSTEM`, if the files do not say: zone1 to zone19, tokyo, tokyo-zone9, EPSG:6677")
	flags.StringArrayVar(&f.columns, "column", nil, "which column has a role, as `ROLE=NAME`, such as name=施設 or lat=3; repeat it for each")
	flags.BoolVar(&f.options.SkipFaulty, "skip-faulty", false, "import the other files if some cannot be read")
	flags.BoolVar(&f.dryRun, "dry-run", false, "say what each file would be taken for, and change nothing")
}

func (f *importFlags) run(r mapsRun) error {
	options := f.options
	for _, column := range f.columns {
		role, heading, _ := strings.Cut(strings.Replace(column, "＝", "=", 1), "=")
		options.Columns = append(options.Columns, maps.Column{Role: role, Heading: heading})
	}
	file, isFile := r.ErrOrStderr().(*os.File)
	overwrite := isFile && term.IsTerminal(int(file.Fd()))
	clearLine := func() {
		if overwrite {
			r.PrintErr("\r\x1b[K")
		}
	}
	options.Progress = func(path string, count int) {
		clearLine()
		if overwrite {
			r.PrintErr(cli.Language(r.Command).Reword(fmt.Sprintf("Reading %s: %d", path, count)))
		} else if count > 0 && count%50_000 == 0 {
			cli.Say(r.Command, fmt.Sprintf("Reading %s: %d", path, count))
		}
	}
	options.Confirm = func(results []maps.Imported) bool {
		clearLine()
		r.describe(results)
		return !f.dryRun
	}
	results, err := maps.Import(r.Context(), r.dir, r.args, options)
	clearLine()
	if errors.Is(err, maps.ErrDeclined) {
		r.Println("This was a dry run. Nothing was imported.")
		return nil
	}
	if err != nil {
		return errors.Join(err, maps.ErrDeclined)
	}
	taken, skipped := 0, 0
	for _, result := range results {
		taken += result.Taken
		skipped += result.Skipped
	}
	r.Printf("Taken: %d. Skipped: %d.\n", taken, skipped)
	return nil
}

func (r mapsRun) describe(results []maps.Imported) {
	for _, result := range results {
		r.Println(words.Join(result.Path, result.Contents))
		if result.Sample != "" {
			r.Println("    first row:", result.Sample)
		}
		for _, remark := range result.Remarks {
			r.Println("   ", cli.Language(r.Command).Why(remark))
		}
	}
}
