//go:build linux

package windowtest

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"text/tabwriter"
	"time"

	"hinomi/internal/drill/town"
	"hinomi/session/wire"
)

var (
	barePath    = flag.String("bare", "", "the bare Fyne window")
	releasePath = flag.String("release", "", "the released terminal to compare with")
	rounds      = flag.Int("rounds", 3, "how often each program takes its turn")
)

// figures holds all measurements of one program, by their names.
type figures map[string][]float64

func (f figures) add(name string, figure float64) { f[name] = append(f[name], figure) }

// repeat takes a figure several times.
func (f figures) repeat(name string, count int, measure func(i int) float64) {
	for i := range count {
		f.add(name, median(1, func(int) float64 { return measure(i) }))
	}
}

func (f figures) median(name string) float64 {
	if len(f[name]) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(f[name]))[len(f[name])/2]
}

// BenchmarkWindow times this build, the release and the bare window in turns, as the machine's speed drifts.
// Only one runs at a time, or they would share their libraries' memory.
func BenchmarkWindow(b *testing.B) {
	if *barePath == "" || *releasePath == "" {
		b.Skip(`run it with "make bench"`)
	}
	s, now, release, bare := openScreen(b), figures{}, figures{}, figures{}
	for range *rounds {
		newTurn(b, s, *programPath, now).take()
		newTurn(b, s, *releasePath, release).take()
		timeBare(b, s, bare)
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "\n\tthis build\trelease\tshare\tbare\t")
	for _, name := range slices.Sorted(maps.Keys(now)) {
		fmt.Fprintf(table, "%s\t%.2f\t%.2f\t%.2f\t%.2f\t\n", name, now.median(name), release.median(name), now.median(name)/release.median(name), bare.median(name))
	}
	must(b, table.Flush())
	b.ReportMetric(0, "ns/op")
}

func timeBare(b *testing.B, s screen, f figures) {
	for i := range 3 {
		bare := exec.CommandContext(b.Context(), *barePath)
		lines, err := bare.StdinPipe()
		must(b, err)
		f.repeat("start, ms", 1, func(int) float64 { return s.time(b, func() { must(b, bare.Start()) }) })
		if i == 0 {
			f.repeat("message, ms", 15, func(i int) float64 {
				return s.time(b, func() { fmt.Fprintln(lines, strings.Repeat([]string{"MW ", "il. "}[i%2], 40)) })
			})
			f.add("memory, MiB", mebibytes(bare.Process.Pid))
		}
		end(bare)
	}
}

// turn is one program's, with a gateway and a data folder of its own.
type turn struct {
	network
	figures
	screen screen
	path   string
	tap    *wiretap
	pids   []int
}

func newTurn(b *testing.B, s screen, path string, f figures) *turn {
	t := &turn{figures: f, screen: s, path: path, tap: &wiretap{times: map[string][]time.Time{}}}
	display := os.Getenv("DISPLAY")
	t.network = startNetwork(b, t.tap)
	b.Setenv("DISPLAY", display) // which a new home has not
	source := b.TempDir()
	must(b, town.Install(b.Context(), source, b.TempDir()))
	if path == *releasePath { // it knows no houses
		must(b, os.Remove(filepath.Join(source, "houses.csv")))
	}
	must(b, exec.CommandContext(b.Context(), path, "maps", "import", source, "--data", t.data).Run())
	return t
}

func (t *turn) take() {
	for i := range 6 {
		t.firstCall(i > 0) // the first fills the caches
	}
	terminal := t.start(false)
	focus(t.TB)
	t.pids = []int{terminal.Process.Pid, workerOf(t.TB, terminal, 0)}
	t.idle("idle CPU with no call, %")
	call := t.answer("ichiro")
	t.repeat("message, ms", 15, t.message(call))
	t.typeKeys()
	t.idle("idle CPU with a call, %")
	t.add("memory, MiB", mebibytes(t.pids...))
	t.add("memory of the supervisor, MiB", mebibytes(t.pids[0]))
	t.add("memory that no file backs, MiB", memoryOf("Pss_Anon", t.pids)+memoryOf("Pss_Shmem", t.pids))
	for i := range 1000 {
		call.say(fmt.Sprint(i, " まだ息をしていません"))
	}
	call.reaches("999 まだ息をしていません")
	time.Sleep(time.Second)
	t.repeat("message after 1,000, ms", 11, t.message(call))
	t.repeat("message of 9,000 characters, ms", 3, func(i int) float64 {
		return t.screen.time(t.TB, func() {
			call.say(strings.Repeat([]string{"出血が止まりません。", "煙で前が見えないです"}[i%2], 900))
		})
	})
	t.hangUp(call)
	for i := range 7 {
		t.repeat("new call beside another, ms", 1, func(int) float64 { return t.screen.time(t.TB, func() { call = t.dial(fmt.Sprint("n", i)) }) })
		t.hangUp(call)
	}
	t.surge()
	end(terminal)
}

// firstCall times a start, and then the first call that this run of the program sees.
func (t *turn) firstCall(counts bool) {
	terminal := t.start(counts)
	time.Sleep(3500 * time.Millisecond) // for the dictionary
	var call phone
	took := t.screen.time(t.TB, func() { call = t.dial("first") })
	if counts {
		t.add("new call on an empty desk, ms", took)
	}
	t.Do(call.Cancel)
	end(terminal)
	journal, _ := filepath.Glob(filepath.Join(t.data, "journal.db*"))
	for _, file := range journal { // so that the next desk is empty again
		must(t.TB, os.Remove(file))
	}
}

func (t *turn) start(counts bool) *exec.Cmd {
	time.Sleep(300 * time.Millisecond)
	terminal, linked := exec.CommandContext(t.Context(), t.path, t.args...), make(chan float64)
	began := time.Now()
	launch(t.TB, terminal, os.Stderr)
	go func() {
		for desks := 0; desks == 0; time.Sleep(2 * time.Millisecond) {
			t.Do(func() { desks = t.Desks("mihon") })
		}
		linked <- milliseconds(time.Since(began))
	}()
	t.screen.awaitTopBar(t.TB)
	shown, link := milliseconds(time.Since(began)), <-linked
	if counts {
		t.add("start, ms", shown)
		t.add("start to the link, ms", link)
	}
	return terminal
}

func (t *turn) idle(name string) {
	const seconds = 15
	time.Sleep(5 * time.Second) // for the dictionary, and for the last message to count as read
	spent := cpuSeconds(t.pids...)
	time.Sleep(seconds * time.Second)
	t.add(name, 100*(cpuSeconds(t.pids...)-spent)/seconds)
}

func (t *turn) message(call phone) func(int) float64 {
	return func(i int) float64 {
		text := fmt.Sprint(i, strings.Repeat(string([]rune("父が倒れて返事がありません。")[i%5:]), 2+i%3))
		return t.screen.time(t.TB, func() { call.say(text) })
	}
}

// typeKeys presses through one xdotool, as starting it would take longer than the key.
func (t *turn) typeKeys() {
	typist := exec.CommandContext(t.Context(), "xdotool", "-")
	script, err := typist.StdinPipe()
	must(t.TB, err)
	must(t.TB, typist.Start())
	t.repeat("key, ms", 11, func(int) float64 {
		return t.screen.timeAt(t.TB, messageBox, func() { fmt.Fprintln(script, "key --delay 0 w") })
	})
	fmt.Fprintln(script, "key ctrl+a BackSpace")
	must(t.TB, script.Close())
	must(t.TB, typist.Wait())
}

func (t *turn) hangUp(call phone) {
	eventually(t.TB, "end", func() (ended bool) {
		xdotool(t.TB, "key F1 sleep 0.7 key F12 sleep 0.1 key F12 sleep 0.3")
		t.Do(func() { ended = call.View().HungUp })
		return ended
	})
}

// surge rings 200 calls at once, and answers some.
func (t *turn) surge() {
	t.tap.reset()
	for i := range 200 {
		t.dial(fmt.Sprint("u", i))
	}
	time.Sleep(time.Second)
	t.repeat("200 calls: F1, ms", 15, func(int) float64 { return t.screen.time(t.TB, func() { xdotool(t.TB, "key --delay 0 F1") }) })
	var first, drift time.Duration
	for _, times := range t.tap.reset() {
		first = max(first, times[1].Sub(times[0]))
		for i := 2; i < len(times); i++ {
			drift = max(drift, (times[i].Sub(times[i-1]) - 3*time.Second).Abs())
		}
	}
	t.add("200 calls: slowest first 180, ms", milliseconds(first))
	t.add("200 calls: worst cadence, ms off", milliseconds(drift))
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

// reset returns the times so far, by Call-ID.
func (w *wiretap) reset() (times map[string][]time.Time) {
	w.Lock()
	defer w.Unlock()
	times, w.times = w.times, map[string][]time.Time{}
	return times
}
