// Package render is the family that turns things into pixels or pages, for the window and for PDFs alike.
//
//   - glyphs measures and draws text, and typeset breaks it into lines with its ruby.
//   - photo decodes callers' photos.
//   - callmap says what a call puts on a map.
//   - pdf is a sheet of A4 pages.
package render
