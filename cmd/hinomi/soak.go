//go:build soak && linux

package main

import (
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"
)

// In a build for "make soak", the program reports on its memory at SIGUSR1.
func init() {
	asked := make(chan os.Signal, 1)
	signal.Notify(asked, syscall.SIGUSR1)
	go func() {
		for range asked {
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			fmt.Fprintf(os.Stderr, "%d goroutines, %.1f MiB of heap\n", runtime.NumGoroutine(), float64(memory.HeapAlloc)/(1<<20))
		}
	}()
}
