package backup

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"filippo.io/age"

	"hinomi/internal/base/phrase"
)

const (
	partialSuffix = ".partial"
	// A backup is far smaller than these. They stop an archive that is made to fill the disk.
	mostGrowth = 200
	leastLimit = 1 << 30
)

func (f file) open() (io.ReadCloser, error) {
	if f.source == "" {
		return io.NopCloser(strings.NewReader(f.content)), nil
	}
	return os.Open(f.source)
}

func (f file) saveAs(path string) error {
	content, err := f.open()
	if err != nil {
		return err
	}
	defer content.Close()
	return create(path, func(out io.Writer) error {
		_, err := io.Copy(out, content)
		return err
	})
}

// create writes a file for its owner alone. The file has its name only once it is whole and on the disk.
func create(path string, write func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	out, err := os.OpenFile(path+partialSuffix, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	defer os.Remove(out.Name())
	if err := errors.Join(write(out), out.Sync(), out.Close()); err != nil {
		return err
	}
	return os.Rename(out.Name(), path)
}

// stoppable is a reader that fails once its context has ended.
type stoppable func([]byte) (int, error)

func (read stoppable) Read(into []byte) (int, error) { return read(into) }

func until(ctx context.Context, from io.Reader) stoppable {
	return func(into []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		return from.Read(into)
	}
}

func writeZip(ctx context.Context, out io.Writer, files []file) error {
	archive := zip.NewWriter(out)
	for _, f := range files {
		entry, err := archive.Create(f.name)
		if err != nil {
			return err
		}
		content, err := f.open()
		if err != nil {
			return err
		}
		_, err = io.Copy(entry, until(ctx, content))
		if err := errors.Join(err, content.Close()); err != nil {
			return err
		}
	}
	return archive.Close()
}

func writeEncrypted(ctx context.Context, out io.Writer, recipient string, files []file) error {
	to, err := age.ParseX25519Recipient(recipient)
	if err != nil {
		return err
	}
	encrypted, err := age.Encrypt(out, to)
	if err != nil {
		return err
	}
	if err := writeZip(ctx, encrypted, files); err != nil {
		return err
	}
	return encrypted.Close()
}

// Encrypted reports whether the file at path needs a recovery key, whatever its name.
func Encrypted(path string) bool {
	const intro = "age-encryption.org/"
	in, err := os.Open(path)
	if err != nil {
		return false
	}
	defer in.Close()
	start, _ := io.ReadAll(io.LimitReader(in, int64(len(intro))))
	return string(start) == intro
}

// unpackFile unpacks a ZIP file, encrypted or not, into dir.
func unpackFile(ctx context.Context, path, recoveryKey, dir string) error {
	in, err := os.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	size, err := in.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	var content io.ReaderAt = in
	if Encrypted(path) {
		identity, err := parseKey(recoveryKey)
		if err != nil {
			return err
		}
		content, size, err = age.DecryptReaderAt(in, size, identity)
		if _, isOthers := errors.AsType[*age.NoIdentityMatchError](err); isOthers {
			return phrase.New("this recovery key belongs to other backups")
		}
		if err != nil {
			return phrase.Errorf("the backup is damaged or cut short: %w", err)
		}
	}
	archive, err := zip.NewReader(content, size)
	if err != nil {
		return phrase.Errorf("not a backup: %w", err)
	}
	room := uint64(max(leastLimit, mostGrowth*size))
	for _, entry := range archive.File {
		if entry.UncompressedSize64 > room {
			return phrase.New("the archive unpacks to far more than any backup does")
		}
		room -= entry.UncompressedSize64
	}
	return copyAll(ctx, archive, ".", dir)
}

// copyAll copies the files under root into dir. No name of an fs.FS leads out of it.
func copyAll(ctx context.Context, from fs.FS, root, dir string) error {
	return fs.WalkDir(from, root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		local, err := filepath.Localize(name)
		if err != nil {
			return phrase.Errorf("%s: %w", name, err)
		}
		content, err := from.Open(name)
		if err != nil {
			return phrase.Errorf("the backup is damaged or cut short: %w", err)
		}
		defer content.Close()
		return create(filepath.Join(dir, local), func(out io.Writer) error {
			_, err := io.Copy(out, until(ctx, content))
			if _, ofDisk := errors.AsType[*fs.PathError](err); err != nil && !ofDisk && ctx.Err() == nil {
				return phrase.Errorf("the backup is damaged or cut short: %w", err)
			}
			return err
		})
	})
}
