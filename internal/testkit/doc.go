// Package testkit is the family of helpers for tests. It has the few that any test may need.
//
//   - fixture has invented INVITEs, photos and telegrams, and browser drives Chromium.
//   - simulation plays thousands of calls over a faulty line, on a manual clock.
//   - windowtest drives the real program in its real window.
package testkit
