package server

import (
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"hinomi/internal/base/atomicfile"
	"hinomi/internal/base/phrase"
	"hinomi/internal/hub"
)

// pendingName is a backup that the hub loads at its next start.
const pendingName = "restoring.gz"

// item is a line of a backup, which is gzipped JSON and a released format. The identity comes first, and the ledger last.
type item struct {
	Identity []byte      `json:"identity,omitempty"`
	Subject  string      `json:"subject,omitempty"` // of a message
	Header   nats.Header `json:"header,omitempty"`
	Key      string      `json:"key,omitempty"` // of an entry of the bucket
	Data     []byte      `json:"data,omitempty"`
}

// Backup writes all that the hub has, its secret key included, while it runs.
func (a *Admin) Backup(ctx context.Context, out io.Writer) error {
	own, err := os.ReadFile(filepath.Join(a.dir, identityName))
	if err != nil {
		return err
	}
	packed := gzip.NewWriter(out)
	lines := json.NewEncoder(packed)
	if err := lines.Encode(item{Identity: own}); err != nil {
		return err
	}
	err = a.store.each(ctx, func(_ uint64, message *nats.Msg) error {
		return lines.Encode(item{Subject: message.Subject, Header: message.Header, Data: message.Data})
	})
	if err != nil {
		return err
	}
	var keys []string
	for _, kind := range hub.Kinds() {
		keys = append(keys, publicationKey(kind))
	}
	for _, key := range append(keys, centerKey) {
		entry, err := a.store.bucket.Get(ctx, key)
		if err == nil {
			err = lines.Encode(item{Key: key, Data: entry.Value()})
		}
		if err != nil && !errors.Is(err, jetstream.ErrKeyNotFound) {
			return err
		}
	}
	return packed.Close()
}

func eachItem(in io.Reader, take func(item) error) error {
	unpacked, err := gzip.NewReader(in)
	if err != nil {
		return phrase.Errorf("not a backup: %w", err)
	}
	lines := json.NewDecoder(unpacked)
	for {
		var next item
		err := lines.Decode(&next)
		if err == io.EOF { // one that is wrapped is a file that is cut short
			return nil
		}
		if err != nil {
			return phrase.Errorf("the backup is damaged or cut short: %w", err)
		}
		if err := take(next); err != nil {
			return err
		}
	}
}

// Restore makes a new data folder that of the hub which a backup came from. The hub loads it at its next start.
func Restore(dir string, in io.Reader) error {
	if _, err := os.Stat(filepath.Join(dir, identityName)); !errors.Is(err, fs.ErrNotExist) {
		return phrase.Errorf("%s already has a hub; restore into a new folder", dir)
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	kept, err := os.CreateTemp(dir, ".restoring-")
	if err != nil {
		return err
	}
	defer os.Remove(kept.Name())
	var own []byte
	var last item
	err = eachItem(io.TeeReader(in, kept), func(next item) error {
		own = append(own, next.Identity...)
		last = next
		return nil
	})
	if err == nil && (len(own) == 0 || last.Key != centerKey) {
		err = phrase.New("this is not a hub's backup")
	}
	if err := errors.Join(err, kept.Sync(), kept.Close()); err != nil {
		return err
	}
	if err := os.Rename(kept.Name(), filepath.Join(dir, pendingName)); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, identityName), own)
}

// loadBackup finishes a Restore. If it is interrupted it begins again, and no desk is let in before the ledger is there.
func (s store) loadBackup(ctx context.Context, dir string) error {
	path := filepath.Join(dir, pendingName)
	in, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	err = s.stream.Purge(ctx)
	if err == nil {
		err = eachItem(in, func(next item) (err error) {
			if next.Subject != "" {
				_, err = s.js.PublishMsg(ctx, &nats.Msg{Subject: next.Subject, Header: next.Header, Data: next.Data})
			} else if next.Key != "" {
				_, err = s.bucket.Put(ctx, next.Key, next.Data)
			}
			return err
		})
	}
	if err := errors.Join(err, in.Close()); err != nil {
		return err
	}
	return os.Remove(path)
}
