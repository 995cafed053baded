// Package memory gives back what only the start has needed.
package memory

import "runtime/debug"

// Release returns the free heap to the system, and lets go of the pages of the program and its libraries:
// the packed dictionary, and code that ran once, such as software GL's compiler. A page that is needed again comes back from the system's
// file cache. It takes some milliseconds.
func Release() {
	debug.FreeOSMemory()
	releaseFiles()
}
