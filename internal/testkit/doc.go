// Package testkit is the family of helpers for tests. It has the few that any test may need.
//
//   - fixture has invented INVITEs, photos and telegrams, and browser drives Chromium.
//   - simulation plays thousands of calls over a faulty line, on a manual clock.
//   - roomtest has several terminals share a gateway and a hub, which it kills and cuts off.
//   - windowtest drives the real program in its real window.
package testkit
