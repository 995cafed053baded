//go:build linux

package windowtest

import (
	"bytes"
	"cmp"
	"flag"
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
	"sync"
	"syscall"
	"testing"
	"time"

	"hinomi/internal/drill/town"
	"hinomi/internal/gateway"
	"hinomi/session/wire"
)

// The benchmarks time the built program from outside, by the pixels of a 1920×1080 X server.

var barePath = flag.String("bare", "", "the bare Fyne window that is the baseline")

const width, height = 1920, 1080

// screen is the X server's own memory.
type screen []byte

func openScreen(b *testing.B) screen {
	dir := b.TempDir()
	openDisplay(b, width, height, "-fbdir", dir)
	file, err := os.OpenFile(filepath.Join(dir, "Xvfb_screen0"), os.O_RDWR, 0)
	must(b, err)
	defer file.Close()
	info, err := file.Stat()
	must(b, err)
	mapped, err := syscall.Mmap(int(file.Fd()), 0, int(info.Size()), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_SHARED)
	must(b, err)
	return mapped[len(mapped)-4*width*height:]
}

// sample takes the green of every fourth pixel of every fourth row.
func (s screen) sample() []byte {
	green := make([]byte, 0, width*height/16)
	for y := 0; y < height; y += 4 {
		for x := 0; x < width; x += 4 {
			green = append(green, s[4*(y*width+x)+1])
		}
	}
	return green
}

// time returns the milliseconds from act until more has changed than a ticking clock would change.
func (s screen) time(b *testing.B, act func()) float64 {
	const changedSamples = 150
	before, began := s.sample(), time.Now()
	for act(); time.Since(began) < patience; time.Sleep(2 * time.Millisecond) {
		changed := 0
		for i, green := range s.sample() {
			if green != before[i] {
				changed++
			}
		}
		if changed >= changedSamples {
			return milliseconds(time.Since(began))
		}
	}
	b.Fatal("nothing was painted")
	return 0
}

// awaitTopBar waits until the terminal has drawn its own screen, to the right edge.
func (s screen) awaitTopBar() {
	for !bytes.HasPrefix(s[4*(width*5-5):], []byte{0x3b, 0x22, 0x17}) {
		time.Sleep(2 * time.Millisecond)
	}
}

// repaints marks a pixel, and counts how often a second the window paints over it.
func (s screen) repaints(seconds int) (rate float64) {
	pixel := &s[4*(width*(height-3)+3)]
	for end := time.Now().Add(time.Duration(seconds) * time.Second); time.Now().Before(end); time.Sleep(5 * time.Millisecond) {
		if *pixel != 1 {
			*pixel, rate = 1, rate+1
		}
	}
	return (rate - 1) / float64(seconds)
}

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

func mebibytes(pids ...int) (sum float64) {
	for _, pid := range pids {
		sum += procFigure(pid, "smaps_rollup", `Pss:\s+(\d+)`) / 1024
	}
	return sum
}

func cpuSeconds(pids ...int) (sum float64) {
	for _, pid := range pids {
		sum += procFigure(pid, "stat", `\) \S+(?: \S+){10} (\d+) (\d+)`) / 100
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

func BenchmarkWindow(b *testing.B) {
	if *barePath == "" {
		b.Skip(`run it with "make bench"`)
	}
	n, s := mapped(b, nil), openScreen(b)
	var bareStarts, starts, links []float64
	for range 8 { // in turns, as the machine's speed drifts
		bare := exec.CommandContext(b.Context(), *barePath)
		bareStarts = append(bareStarts, s.time(b, func() { must(b, bare.Start()) }))
		end(bare)
		time.Sleep(300 * time.Millisecond)
		terminal, linked := program(b.Context(), n.args...), make(chan float64)
		starts = append(starts, s.time(b, func() {
			began := time.Now()
			must(b, terminal.Start())
			go func() {
				for desks := 0; desks == 0; time.Sleep(2 * time.Millisecond) {
					n.Do(func() { desks = n.Desks("mihon") })
				}
				linked <- milliseconds(time.Since(began))
			}()
			s.awaitTopBar()
		}))
		links = append(links, <-linked)
		end(terminal)
		time.Sleep(300 * time.Millisecond)
	}
	middle := func(all []float64) float64 { return slices.Sorted(slices.Values(all[1:]))[3] } // the first fills the caches

	terminal := startWindow(b, io.Discard, n.args...)
	pids := []int{terminal.Process.Pid, workerOf(b, terminal, 0)}
	idle := func(name string) {
		const seconds = 20
		time.Sleep(4 * time.Second) // for the dictionary, and for the last message to count as read
		spent := cpuSeconds(pids...)
		b.ReportMetric(s.repaints(seconds), name+"-repaints/s")
		b.ReportMetric(100*(cpuSeconds(pids...)-spent)/seconds, name+"-%core")
	}
	idle("waiting")
	call := n.answer("ichiro")
	paint := func(count int, text func(i int) string) float64 {
		return median(count, func(i int) float64 { return s.time(b, func() { call.say(text(i)) }) })
	}
	line := func(i int) string {
		return fmt.Sprint(i, strings.Repeat(string([]rune("父が倒れて返事がありません。")[i%5:]), 2+i%3))
	}
	display, other := os.Getenv("DISPLAY"), openScreen(b)
	bare := exec.CommandContext(b.Context(), *barePath)
	lines, err := bare.StdinPipe()
	must(b, err)
	other.time(b, func() { must(b, bare.Start()) })
	b.Setenv("DISPLAY", display)
	var barePaints []float64
	short := median(31, func(i int) float64 { // in turns too
		defer func() {
			barePaints = append(barePaints, median(1, func(int) float64 {
				return other.time(b, func() { fmt.Fprintln(lines, strings.Repeat([]string{"MW ", "il. "}[i%2], 40)) })
			}))
		}()
		return s.time(b, func() { call.say(line(i)) })
	})
	barePaint, bareMemory := slices.Sorted(slices.Values(barePaints))[15], mebibytes(bare.Process.Pid)
	end(bare)
	idle("open-call")
	b.ReportMetric(mebibytes(pids...), "MiB")
	for i := range 1000 {
		call.say(fmt.Sprint(i, " まだ息をしていません"))
	}
	call.reaches("999 まだ息をしていません")
	long := paint(25, line)
	huge := paint(5, func(i int) string {
		return strings.Repeat([]string{"出血が止まりません。", "煙で前が見えないです"}[i%2], 900)
	})
	for unit, figure := range map[string]float64{
		"bare-paint-ms": barePaint, "bare-start-ms": middle(bareStarts), "bare-MiB": bareMemory, "link-ms": middle(links), "start-ms": middle(starts), "paint-ms": short,
		"start/bare": middle(starts) / middle(bareStarts), "paint/bare": short / barePaint, "1000-messages/paint": long / short, "9000-characters/paint": huge / short, "ns/op": 0,
	} {
		b.ReportMetric(figure, unit)
	}
}

// wiretap notes when the Callee sends each INVITE and gets each 180.
type wiretap struct {
	sync.Mutex
	times map[string][]time.Time
}

func (w *wiretap) Write(line []byte) (int, error) {
	if _, raw, found := bytes.Cut(line, []byte(`" [`)); found && bytes.Contains(line, []byte(`"desk `)) {
		if frame, _ := wire.Parse(append([]byte("["), raw...)); frame.Invitation != nil || frame.Status.Code == wire.Ringing {
			w.Lock()
			defer w.Unlock()
			w.times[frame.CallID] = append(w.times[frame.CallID], time.Now())
		}
	}
	return len(line), nil
}

func BenchmarkTwoHundredCallsRinging(b *testing.B) {
	tap := &wiretap{times: map[string][]time.Time{}}
	n, s := mapped(b, tap), openScreen(b)
	startWindow(b, io.Discard, n.args...)
	time.Sleep(4 * time.Second)
	for i := range 200 {
		n.dial(fmt.Sprint("u", i))
	}
	time.Sleep(time.Second)
	b.ReportMetric(median(25, func(int) float64 { return s.time(b, func() { xdotool(b, "key --delay 0 F1") }) }), "F1-to-pixels-ms")
	time.Sleep(5 * time.Second)
	tap.Lock()
	defer tap.Unlock()
	var first, drift time.Duration
	for _, times := range tap.times {
		first = max(first, times[1].Sub(times[0]))
		for i := 2; i < len(times); i++ {
			drift = max(drift, (times[i].Sub(times[i-1]) - 3*time.Second).Abs())
		}
	}
	b.ReportMetric(milliseconds(first), "slowest-first-180-ms")
	b.ReportMetric(milliseconds(drift), "worst-cadence-ms")
	b.ReportMetric(0, "ns/op")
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
			s.awaitTopBar()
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
