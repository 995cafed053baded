//go:build linux

package windowtest

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"hinomi/internal/gateway"
	"hinomi/session"
)

var kills = flag.Int("kills", 3, "how many times to kill the terminal in mid-chat")

func TestKillsInMidChatLoseNothing(t *testing.T) {
	n, log, random := startNetwork(t, nil), new(transcript), rand.New(rand.NewPCG(119, 9))
	openDisplay(t, 1366, 768)
	terminal := startWindow(t, log, n.args...)
	var heard, said int
	// Each pair of calls lasts for twenty kills, which keeps it under the gateway's limit of messages.
	for done := 0; done < *kills; {
		phones, stop := []phone{n.answer(fmt.Sprint("a", done)), n.answer(fmt.Sprint("b", done))}, false
		var chatter func()
		chatter = func() {
			if p := phones[random.IntN(2)]; !stop {
				_ = p.Say(fmt.Sprint(p.id, " ", len(p.View().Chat)))
				n.After(time.Duration(random.IntN(80))*time.Millisecond, chatter)
			}
		}
		n.Post(chatter)
		for last := min(done+20, *kills); done < last; done++ {
			typist := exec.CommandContext(t.Context(), "xdotool", strings.Fields("key --delay 15 --repeat 6 a b ctrl+Return alt+Down")...)
			must(t, typist.Start())
			var delay time.Duration
			n.Do(func() { delay = time.Duration(100+random.IntN(500)) * time.Millisecond })
			<-time.After(delay)
			must(t, syscall.Kill(workerOf(t, terminal, 0), syscall.SIGKILL))
			must(t, terminal.Process.Kill())
			_, _ = terminal.Wait(), typist.Wait()
			terminal = startWindow(t, log, n.args...)
		}
		n.Do(func() { stop = true })
		for _, p := range phones {
			p.say("おわり")
			var chat []gateway.Said
			call := n.recorded(p.id, "whole chat", func(call *session.Call) bool {
				n.Do(func() { chat = p.View().Chat })
				messages := slices.DeleteFunc(slices.Clone(call.Chat), func(l session.Line) bool { return !l.IsMessage() || l.Delivery == session.Sending })
				return len(messages) >= len(chat) && !slices.ContainsFunc(call.Chat, func(l session.Line) bool { return l.Delivery == session.Sending })
			})
			for _, center := range []string{"", "mihon"} {
				var atDesk, atPhone []string
				for _, line := range call.Chat {
					if line.IsMessage() && line.Center == center {
						atDesk = append(atDesk, line.MessageID+line.Text)
					}
				}
				for _, message := range chat {
					if message.Center == center {
						atPhone = append(atPhone, message.MessageID+message.Body)
					}
				}
				if !slices.Equal(atDesk, atPhone) {
					t.Fatalf("the desk has %q\nthe phone %q", atDesk, atPhone)
				}
				if center == "" {
					heard += len(atDesk)
				} else {
					said += len(atDesk)
				}
			}
		}
		eventually(t, "end of both calls", func() (ended bool) {
			xdotool(t, "key F12 F12 alt+Down")
			n.Do(func() { ended = phones[0].View().HungUp && phones[1].View().HungUp })
			return ended
		})
	}
	quit(t, terminal, log)
	if output, code := hinomi(t, "records", "verify", "--data", n.data); code != 0 {
		t.Error(output)
	}
	t.Logf("%d kills; %d messages from the callers and %d from the desk, each once and in order", *kills, heard, said)
}

func TestAfterACrashOrAHangItIsBackInTheCallWithItsDraft(t *testing.T) {
	n, log := startNetwork(t, nil), new(transcript)
	openDisplay(t, 1366, 768)
	terminal := startWindow(t, log, n.args...)
	call, worker := n.answer("ichiro"), 0
	if output, err := program(t.Context(), n.args...).CombinedOutput(); err == nil || !strings.Contains(string(output), "別の Hinomi") {
		t.Errorf("a second terminal: %v, %s", err, output)
	}
	for _, signal := range []syscall.Signal{syscall.SIGABRT, syscall.SIGSTOP} {
		xdotool(t, "type stay")
		n.drafted(call.id, "stay")
		worker = workerOf(t, terminal, 0)
		must(t, syscall.Kill(worker, signal))
		call.say("息が苦しい " + signal.String())
		workerOf(t, terminal, worker)
		call.reaches("息が苦しい " + signal.String())
		focus(t)
		xdotool(t, fmt.Sprintf("key space %d ctrl+Return", signal%10))
		call.hears(fmt.Sprintf("stay %d", signal%10))
	}
	xdotool(t, "key F12 F12")
	n.await("BYE", func() bool { return call.View().HungUp })
	quit(t, terminal, log)

	if entries, _ := hinomi(t, "records", "log", "--lang", "en", "--data", n.data); !strings.Contains(entries, "crashed") || !strings.Contains(entries, "hung") {
		t.Errorf("the journal has\n%s", entries)
	}
	book, _ := os.ReadFile(filepath.Join(n.data, "logs", "hinomi.log"))
	crash, _ := os.ReadFile(filepath.Join(n.data, "logs", "crash.log"))
	if !strings.Contains(string(book), "state=completed") || !strings.Contains(string(crash), "goroutine") {
		t.Errorf("the log has\n%s\nand the crash log %.200q", book, crash)
	}
	for _, personal := range []string{"見本", "ichiro", "苦しい", "stay", "33.21", call.id, n.DeskToken("mihon")} {
		if strings.Contains(string(book)+string(crash), personal) {
			t.Errorf("the logs hold %q", personal)
		}
	}
}

func TestCallsGoOnWhileTheWindowIsFrozen(t *testing.T) {
	n, log := startNetwork(t, nil), new(transcript)
	display := openDisplay(t, 1366, 768)
	terminal := startWindow(t, log, n.args...)
	call, worker := n.answer("ichiro"), workerOf(t, terminal, 0)
	// With its X server stopped, the window's thread blocks in the next frame, as does its successor's in opening.
	must(t, display.Process.Signal(syscall.SIGSTOP))
	defer func() { _ = display.Process.Signal(syscall.SIGCONT) }()
	call.say("一")
	call.reaches("一")
	workerOf(t, terminal, worker)
	call.say("二")
	call.reaches("二")
	n.recorded(n.dial("jiro").id, "a new call", func(*session.Call) bool { return true })
	must(t, display.Process.Signal(syscall.SIGCONT))
	focus(t)
	xdotool(t, "key o k ctrl+Return")
	call.hears("ok")
	quit(t, terminal, log)
}

// The disks are real: a small tmpfs in a namespace of the terminal's own.
func TestCallsGoOnWithAFullOrReadOnlyDiskAndAreRecordedWhenItIsMended(t *testing.T) {
	if err := exec.CommandContext(t.Context(), "unshare", "-Urm", "mount", "-t", "tmpfs", "none", os.TempDir()).Run(); err != nil {
		t.Skip("this machine allows no mount namespace: ", err)
	}
	const fill = "cat /dev/zero >$0/filler 2>/dev/null; true"
	for name, c := range map[string]struct{ before, during, mend string }{
		"full at the start":      {fill, "true", "rm $0/filler"},
		"full in mid-call":       {"true", fill, "rm $0/filler"},
		"read-only at the start": {"mount -o remount,ro $0", "true", "mount -o remount,rw $0"},
	} {
		t.Run(name, func(t *testing.T) {
			n, log := startNetwork(t, nil), new(transcript)
			openDisplay(t, 1366, 768)
			must(t, os.Mkdir(n.data, 0o700))
			terminal := program(t.Context(), n.args...)
			terminal.Args = slices.Concat([]string{"unshare", "-Urm", "sh", "-c", `mount -t tmpfs -o size=16m none $0 && ` + c.before + ` && exec "$@"`, n.data}, terminal.Args)
			terminal.Path, _ = exec.LookPath("unshare")
			launch(t, terminal, log)
			focus(t)
			inside := func(script string, args ...string) string {
				command := exec.CommandContext(t.Context(), "nsenter", slices.Concat([]string{"-U", "-m", "--preserve-credentials", "-t", fmt.Sprint(terminal.Process.Pid), "sh", "-c", script, n.data}, args)...)
				command.Env = terminal.Env
				output, _ := command.CombinedOutput()
				return string(output)
			}
			call := n.answer("ichiro")
			if output := inside(c.during); output != "" {
				t.Fatal(output)
			}
			for i := range 5 {
				call.say(fmt.Sprint("くるしい", i, "回目"))
			}
			xdotool(t, "key o k ctrl+Return")
			call.hears("ok")
			show := func() string { return inside(`"$1" records show --data $0`, *programPath) }
			if shown := show(); strings.Contains(shown, ": ok") {
				t.Fatalf("the disk has not failed:\n%s", shown)
			}
			inside(c.mend)
			eventually(t, "record", func() bool { return strings.Contains(show(), ": ok") })
			if shown := show(); strings.Count(shown, "回目") != 5 || !strings.Contains(inside(`"$1" records verify --data $0 && echo intact`, *programPath), "intact") {
				t.Errorf("the record is\n%s", shown)
			}
			quit(t, terminal, log)
		})
	}
}
