//go:build linux

package windowtest

import (
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"hinomi/internal/drill/town"
	"hinomi/internal/gateway"
)

// The benchmarks time the built program from outside, by the pixels of a 1920×1080 X server.

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

func median(count int, measure func(i int) float64) float64 {
	figures := make([]float64, count)
	for i := range figures {
		time.Sleep(400*time.Millisecond + rand.N(50*time.Millisecond)) // out of step with the frame clock
		figures[i] = measure(i)
	}
	slices.Sort(figures)
	return figures[count/2]
}

func procFigure(pid int, file, pattern string) (sum float64) {
	text, _ := os.ReadFile(fmt.Sprint("/proc/", pid, "/", file))
	for _, number := range regexp.MustCompile(pattern).FindStringSubmatch(string(text))[1:] {
		figure, _ := strconv.ParseFloat(number, 64)
		sum += figure
	}
	return sum
}

func mebibytes(pids ...int) float64 { return memoryOf("Pss", pids) }

func memoryOf(kind string, pids []int) (sum float64) {
	for _, pid := range pids {
		sum += procFigure(pid, "smaps_rollup", kind+`:\s+(\d+)`) / 1024
	}
	return sum
}

// cpuSeconds adds up the scheduler's own count for each thread, as the ticks in "stat" are too coarse for an idle program.
func cpuSeconds(pids ...int) (sum float64) {
	for _, pid := range pids {
		threads, _ := os.ReadDir(fmt.Sprint("/proc/", pid, "/task"))
		for _, thread := range threads {
			sum += procFigure(pid, "task/"+thread.Name()+"/schedstat", `^(\d+)`) / 1e9
		}
	}
	return sum
}

// mapped returns a network whose terminal has the drill town as its map.
func mapped(b *testing.B, log io.Writer) network {
	n := startNetwork(b, log)
	must(b, town.Ensure(b.Context(), filepath.Join(n.data, "maps")))
	return n
}

func end(terminal *exec.Cmd) {
	_ = terminal.Process.Signal(syscall.SIGTERM)
	_ = terminal.Wait()
}

func BenchmarkRestart(b *testing.B) {
	n, s := mapped(b, nil), openScreen(b)
	for name, signal := range map[string]syscall.Signal{"crash": syscall.SIGKILL, "hang": syscall.SIGSTOP} {
		var heard, shown []float64
		for i := range 5 {
			terminal := startWindow(b, io.Discard, n.args...)
			call := n.answer(fmt.Sprint(name, i))
			time.Sleep(2*time.Second + rand.N(time.Second))
			began, worker := time.Now(), workerOf(b, terminal, 0)
			must(b, syscall.Kill(worker, signal))
			call.say("まだですか")
			call.reaches("まだですか")
			heard = append(heard, milliseconds(time.Since(began)))
			s.awaitTopBar(b)
			shown = append(shown, milliseconds(time.Since(began)))
			focus(b)
			xdotool(b, "key F12 F12")
			n.await("BYE", func() bool { return call.View().HungUp })
			end(terminal)
		}
		b.ReportMetric(slices.Max(heard), name+"-to-message-ms")
		b.ReportMetric(slices.Max(shown), name+"-to-window-ms")
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkTwoThousandCalls runs this test binary as the terminal, as only that reports its goroutines.
func BenchmarkTwoThousandCalls(b *testing.B) {
	n, log := mapped(b, nil), new(transcript)
	openDisplay(b, 1366, 768)
	terminal := startWindow(b, log, n.args...)
	worker, firstFiles := workerOf(b, terminal, 0), 0
	for count := 1; count <= 2000; count++ {
		call := n.dial(fmt.Sprint("u", count))
		press := func(keys, what string, holds func(gateway.View) bool) {
			eventually(b, what, func() (held bool) {
				xdotool(b, "key --delay 2 "+keys)
				for range 40 {
					n.Do(func() { held = holds(call.View()) })
					if !held {
						time.Sleep(10 * time.Millisecond)
					}
				}
				return held
			})
		}
		press("F1", "answer", func(view gateway.View) bool { return view.Phase == gateway.Talking })
		call.say(fmt.Sprint(count, " 番目の通報です。胸が痛い"))
		press("alt+1 sleep 0.05 key --delay 2 F12 F12", "end", func(view gateway.View) bool { return view.HungUp })
		n.Do(call.Forget)
		if count%500 == 0 {
			time.Sleep(70 * time.Second) // Fyne keeps what has left the screen for a minute
			reports := strings.Count(log.String(), "\n")
			must(b, syscall.Kill(worker, syscall.SIGUSR1))
			eventually(b, "report", func() bool { return strings.Count(log.String(), "\n") > reports })
			files, _ := os.ReadDir(fmt.Sprint("/proc/", worker, "/fd"))
			firstFiles = cmp.Or(firstFiles, len(files))
			if len(files) > firstFiles+10 {
				b.Error("files are being left open")
			}
			b.Logf("after %d calls: %.0f MiB, %d open files, %s", count, mebibytes(worker), len(files), strings.Split(log.String(), "\n")[reports])
		}
	}
	if workerOf(b, terminal, 0) != worker {
		b.Errorf("it was restarted:\n%s", log)
	}
	b.ReportMetric(0, "ns/op")
}
