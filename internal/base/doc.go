// Package base is the family of small helpers that know nothing of calls. They import nothing of Hinomi outside the family.
//
//   - atomicfile writes files that survive a crash, and sqlitefile opens SQLite.
//   - textfile reads text in any usual encoding, and table reads the rows of a CSV file or a workbook.
//   - tomlfile reads and edits settings, with errors by line.
//   - phrase makes errors that can be worded in Japanese, from one catalogue.
//   - secret keeps credentials in the system's store.
//   - endpoint checks URLs, and reads and makes certificates.
//   - loop runs work on one goroutine, with a clock that can stand still.
//   - lru is a bounded cache, telephone converts numbers, and xvfb starts a display.
package base
