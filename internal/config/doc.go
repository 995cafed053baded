// Package config reads and checks the terminal's settings.
//
// Start with Config, whose fields are the keys of the file. example.toml shows them all.
package config
