// Package sqlitefile opens SQLite files, whatever characters their paths hold.
package sqlitefile

import (
	"database/sql"
	"net/url"
	"path/filepath"
	"strings"

	_ "github.com/mattn/go-sqlite3" // the driver
)

// Open returns the database at path. options is a query string for SQLite and the driver.
func Open(path, options string) (*sql.DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	location := url.URL{Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/")}
	return sql.Open("sqlite3", "file://"+location.EscapedPath()+"?_busy_timeout=2000&"+options)
}

// Collect scans all the rows of a query, given as the two results of running it.
func Collect[Row any](scan func(*sql.Rows) (Row, error)) func(*sql.Rows, error) ([]Row, error) {
	return func(rows *sql.Rows, err error) ([]Row, error) {
		if err != nil {
			return nil, err
		}
		defer rows.Close()
		var all []Row
		for rows.Next() {
			row, err := scan(rows)
			if err != nil {
				return nil, err
			}
			all = append(all, row)
		}
		return all, rows.Err()
	}
}
