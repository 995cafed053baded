// Package archive unpacks ZIP files as Windows and the Mac make them.
package archive

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/unicode/norm"

	"hinomi/internal/base/phrase"
)

// The limits of one archive, together with those inside it.
const (
	maxUnpacked = 4 << 30
	maxEntries  = 200_000
	maxDepth    = 3
)

var errTooLarge = phrase.New("the archive unpacks to more than the limit of 4 GiB or 200,000 files; take a smaller area")

// Is reports whether a file is an archive. An Excel workbook is none, although it is a ZIP file.
func Is(file string) bool {
	named := slices.Contains([]string{".zip", ".kmz"}, strings.ToLower(filepath.Ext(file)))
	archive, err := zip.OpenReader(file)
	if archive == nil || err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return named
	}
	defer archive.Close()
	return !slices.ContainsFunc(archive.File, func(entry *zip.File) bool { return entry.Name == "[Content_Types].xml" })
}

// Unpacker writes an archive into a folder. An archive inside it becomes a folder of the same name.
type Unpacker struct {
	// Check refuses an entry by its name and its size, before anything is unpacked.
	Check func(name string, size uint64) error

	size    uint64
	entries int
}

// Unpack writes nothing outside the folder.
func (u *Unpacker) Unpack(ctx context.Context, file, folder string) error {
	return u.unpack(ctx, file, folder, 1)
}

func (u *Unpacker) unpack(ctx context.Context, file, folder string, depth int) error {
	archive, err := zip.OpenReader(file)
	if archive == nil || err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return phrase.Errorf("the ZIP archive is damaged or cut short: %w", err)
	}
	defer archive.Close()
	if err := u.measure(archive.File); err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	for _, entry := range archive.File {
		name := nameOf(entry)
		if name == "" {
			continue
		}
		target := filepath.Join(folder, name)
		err := extract(ctx, entry, target)
		if err == nil && depth < maxDepth && Is(target) {
			err = u.unpackInPlace(ctx, target, depth+1)
		}
		if err != nil {
			return phrase.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (u *Unpacker) unpackInPlace(ctx context.Context, file string, depth int) error {
	packed := file + ".packed"
	if err := os.Rename(file, packed); err != nil {
		return err
	}
	defer os.Remove(packed)
	return u.unpack(ctx, packed, file, depth)
}

// measure believes the sizes that an archive states, as archive/zip fails an entry that is longer.
func (u *Unpacker) measure(entries []*zip.File) error {
	const encrypted = 1
	u.entries += len(entries)
	for _, entry := range entries {
		u.size += min(entry.UncompressedSize64, maxUnpacked+1)
		if u.size > maxUnpacked || u.entries > maxEntries {
			return errTooLarge
		}
		if entry.Flags&encrypted != 0 {
			return phrase.New("the archive has a password; unpack it first")
		}
		if err := u.Check(nameOf(entry), entry.UncompressedSize64); err != nil {
			return phrase.Errorf("%s: %w", nameOf(entry), err)
		}
	}
	return nil
}

// nameOf returns "" for a folder, and for the Mac's own entries. It decodes the name before it
// looks for backslashes, since the second byte of 表 in Shift_JIS is one.
func nameOf(entry *zip.File) string {
	name := entry.Name
	if !utf8.ValidString(name) {
		name, _ = japanese.ShiftJIS.NewDecoder().String(name) // what it cannot decode becomes U+FFFD
	}
	name = strings.NewReplacer(`\`, "/", ":", "_", "\x00", "_").Replace(norm.NFC.String(name))
	local := strings.TrimPrefix(path.Clean("/"+name), "/")
	if strings.HasSuffix(name, "/") || strings.HasPrefix(local, "__MACOSX/") || !filepath.IsLocal(local) {
		return ""
	}
	return local
}

func extract(ctx context.Context, entry *zip.File, target string) error {
	if err := os.MkdirAll(filepath.Dir(target), 0o700); err != nil {
		return err
	}
	source, err := entry.Open()
	if err != nil {
		return phrase.Errorf("it is packed in a way that cannot be read; unpack the archive first: %w", err)
	}
	defer source.Close()
	file, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	for err == nil {
		_, err = io.CopyN(file, source, 16<<20)
		if err == nil {
			err = ctx.Err()
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return errors.Join(err, file.Close())
}
