// Package simulation holds only a test: the terminal's state machine against the drill gateway,
// over a bad line, on a manual clock.
package simulation
