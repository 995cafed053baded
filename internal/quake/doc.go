// Package quake reads the Japan Meteorological Agency's earthquake and tsunami telegrams, and
// decides which of them a center is shown.
//
// Start with Tracker.Judge. Parse reads a telegram, Folder watches the receiver's folder, and Regions says what is ours.
package quake
