// Package records is the family that gives out past calls. They are read from package storage. Start with export.
//
//   - export writes CSV, JSON, PDF and the wire log.
//   - report words one call as text or JSON, and incident prints it as a PDF.
//   - stats counts calls, and gatewayreport judges the gateway that sent them.
//   - upkeep makes the daily backups, and erases old calls.
package records
