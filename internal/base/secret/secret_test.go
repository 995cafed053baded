package secret

import (
	"errors"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/zalando/go-keyring"
)

func TestASecretGoesIntoTheSystemsStoreOrElseIntoAPrivateFile(t *testing.T) {
	store := Store{t.TempDir()}
	keyring.MockInit()
	name, err := store.Put("first")
	clear(seen)
	files, _ := os.ReadDir(store.Dir)
	if got, _ := store.Get(name); err != nil || got != "first" || len(files) > 0 {
		t.Errorf("%q, %v, files %v", got, err, files)
	}

	keyring.MockInitWithError(errors.New("there is no store"))
	clear(seen)
	if _, err := store.Get(name); !errors.Is(err, ErrUnavailable) {
		t.Errorf("without the store: %v", err)
	}
	name, err = store.Put("second")
	info, _ := os.Stat(store.path(name))
	if got, _ := store.Get(name); err != nil || got != "second" || info.Mode().Perm() != 0o600 {
		t.Errorf("%q, %v, %v", got, err, info.Mode())
	}
	store.Forget(name)
	if _, err := store.Get(name); err == nil {
		t.Error("it is still there")
	}
}

func TestALockedStoreIsAskedOnceAndNotWaitedFor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		unlocked, asked := make(chan struct{}), 0
		request := func() (string, error) {
			asked++
			<-unlocked
			return "late", nil
		}
		for range 2 {
			start := time.Now()
			if _, err := ask("locked", request); err == nil || time.Since(start) != patience {
				t.Errorf("%v after %v", err, time.Since(start))
			}
		}
		close(unlocked)
		synctest.Wait()
		if got, err := ask("locked", request); got != "late" || err != nil || asked != 1 {
			t.Errorf("%q, %v, asked %d times", got, err, asked)
		}
	})
}
