// Package docs holds the pages that the window shows as its guide.
package docs

import "embed"

// Pages are those for dispatchers, administrators and trainers, with their pictures.
//
//go:embed glossary.md dispatcher administrator trainer images/*-ja.png images/*-en.png
var Pages embed.FS
