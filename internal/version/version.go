// Package version holds the version of both programs.
package version

// Number is also in FyneApp.toml.
const Number = "0.1.0"
