package memory

import (
	"fmt"
	"os"
	"strings"
	"syscall"
)

func releaseFiles() {
	mappings, _ := os.ReadFile("/proc/self/smaps") // without it, nothing is found
	for _, m := range unchanged(string(mappings)) {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, m.start, m.end-m.start, syscall.MADV_DONTNEED) // it is only advice
	}
}

type mapping struct{ start, end uintptr }

// unchanged returns the mappings of files that cannot be written and never were. The loader writes to
// some before it makes them read-only, and to drop those would undo its work.
func unchanged(smaps string) (found []mapping) {
	var m mapping
	untouched := false
	for line := range strings.Lines(smaps) {
		fields := strings.Fields(line)
		switch {
		case len(fields) < 2:
		case !strings.HasSuffix(fields[0], ":"):
			_, err := fmt.Sscanf(fields[0], "%x-%x", &m.start, &m.end)
			ofFile := len(fields) > 5 && strings.HasPrefix(fields[5], "/") && !strings.HasPrefix(fields[5], "/dev/")
			untouched = err == nil && ofFile && (fields[1] == "r--p" || fields[1] == "r-xp")
		case fields[0] == "Anonymous:", fields[0] == "Swap:":
			untouched = untouched && fields[1] == "0"
		case fields[0] == "VmFlags:" && untouched: // a mapping's last line
			found = append(found, m)
		}
	}
	return found
}
