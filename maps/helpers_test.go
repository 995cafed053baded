package maps_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"hinomi/internal/drill/town"
	"hinomi/maps"
)

var (
	home    = orb.Point{136.6023, 33.2041}
	centers = []maps.Center{{ID: "mihon", Municipalities: []string{town.City}}, {ID: "kakuu", Municipalities: []string{"99202"}}}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t testing.TB, dir string, options maps.Options) *maps.Atlas {
	atlas := maps.Open(dir, options)
	t.Cleanup(func() { _ = atlas.Close() })
	return atlas
}

// installTown returns the folder of the drill town's files, and the maps imported from it.
func installTown(t testing.TB) (source, dir string) {
	source, dir = t.TempDir(), t.TempDir()
	if err := town.Install(t.Context(), source, dir); err != nil {
		t.Fatal(err)
	}
	return source, dir
}

func imported(t testing.TB, paths ...string) string {
	t.Helper()
	dir := t.TempDir()
	if _, err := maps.Import(t.Context(), dir, paths, maps.ImportOptions{}); err != nil {
		t.Fatal(err)
	}
	return dir
}

func file(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// public returns the path of public map data, which is not part of the project.
func public(t testing.TB, name string) string {
	path := filepath.Join("..", "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		t.Skip("the public map data is not beside the project:", err)
	}
	return path
}
