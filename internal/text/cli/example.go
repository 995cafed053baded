package cli

import (
	"strings"

	"github.com/spf13/cobra"
)

// PrintExample prints a TOML file with its comments in the user's language. They must be in the
// catalogue. Settings are left as they are, also those that are commented out.
func PrintExample(command *cobra.Command, file string) error {
	var worded strings.Builder
	for line := range strings.Lines(file) {
		line = strings.TrimSuffix(line, "\n")
		if mark := strings.LastIndex(line, "# "); mark >= 0 {
			start := mark + len("# ")
			if comment := line[start:]; !strings.Contains(comment, " = ") && !strings.HasPrefix(comment, "[") {
				line = line[:start] + Language(command).Reword(comment)
			}
		}
		worded.WriteString(line + "\n")
	}
	_, err := command.OutOrStdout().Write([]byte(worded.String()))
	return err
}
