package memory

import (
	"fmt"
	"os"
	"slices"
	"testing"
)

func TestOnlyThePagesThatTheFileStillHoldsAreDropped(t *testing.T) {
	var smaps string
	for i, m := range [][4]string{
		{"r-xp", "/bin/a b", "0", "0"}, {"r--p", "/bin/a b", "4", "0"}, {"r--p", "/bin/a b", "0", "4"}, {"rw-p", "/bin/a b", "0", "0"},
		{"r--p", "/dev/dri/card0", "0", "0"}, {"r--p", "", "0", "0"},
	} {
		smaps += fmt.Sprintf("%x000-%x000 %s 0 fe:00 7   %s\nAnonymous: %s kB\nSwap: %s kB\nVmFlags: rd mr\n", i+1, i+2, m[0], m[1], m[2], m[3])
	}
	if found := unchanged(smaps); !slices.Equal(found, []mapping{{0x1000, 0x2000}}) {
		t.Errorf("%x", found)
	}
	Release()
	if own, _ := os.ReadFile("/proc/self/smaps"); len(unchanged(string(own))) == 0 {
		t.Error("this program has no such pages")
	}
}
