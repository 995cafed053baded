package testkit

import (
	"os"
	"path/filepath"
	"testing"
)

// Isolate gives the test an empty home folder, with no display and no credential.
func Isolate(t testing.TB) (home string) {
	home = t.TempDir()
	for _, name := range []string{"HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"} {
		t.Setenv(name, home)
	}
	for _, name := range []string{"DISPLAY", "HINOMI_CREDENTIAL", "XMODIFIERS"} {
		t.Setenv(name, "")
	}
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:")
	return home
}

// WriteFile writes a file into a new temporary folder, and returns its path.
func WriteFile(t *testing.T, name string, content []byte) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
