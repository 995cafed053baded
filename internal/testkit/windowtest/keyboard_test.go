//go:build linux

package windowtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"hinomi/internal/testkit"
	"hinomi/session"
)

// background starts a program, with all that it starts, until the test ends.
func background(t *testing.T, name string, args ...string) (signal func(syscall.Signal)) {
	command := exec.CommandContext(t.Context(), name, args...)
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	signal = func(s syscall.Signal) { _ = syscall.Kill(-command.Process.Pid, s) } // it may be gone
	command.Cancel = func() error { signal(syscall.SIGKILL); return nil }
	must(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() })
	return signal
}

func outputOf(t *testing.T, line string) string {
	words := strings.Fields(line)
	output, _ := exec.CommandContext(t.Context(), words[0], words[1:]...).Output() // a failure gives nothing, which is waited out
	return string(output)
}

// useAnthy prepares fcitx5 with Anthy, switched on from the start, and returns what starts it.
func useAnthy(t *testing.T) (start func() (signal func(syscall.Signal))) {
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "profile"), []byte("[Groups/0]\nName=Default\nDefault Layout=us\nDefaultIM=anthy\n"+
		"[Groups/0/Items/0]\nName=keyboard-us\n[Groups/0/Items/1]\nName=anthy\n[GroupOrder]\n0=Default\n"), 0o600))
	must(t, os.WriteFile(filepath.Join(folder, "config"), []byte("[Behavior]\nActiveByDefault=True\n"), 0o600))
	must(t, exec.CommandContext(t.Context(), "localedef", "-i", "ja_JP", "-f", "UTF-8", filepath.Join(folder, "ja_JP.UTF-8")).Run())
	for name, value := range map[string]string{"FCITX_CONFIG_HOME": folder, "LOCPATH": folder, "LC_ALL": "ja_JP.UTF-8", "XMODIFIERS": "@im=fcitx"} {
		t.Setenv(name, value)
	}
	return func() func(syscall.Signal) {
		signal := background(t, "dbus-run-session", "fcitx5")
		eventually(t, "input method", func() bool { return strings.Contains(outputOf(t, "xprop -root XIM_SERVERS"), "fcitx") })
		return signal
	}
}

// typesKana types until the input method is seen to work, and leaves the message box empty.
func typesKana(t *testing.T, call phone) {
	eventually(t, "kana", func() bool {
		xdotool(t, "key ctrl+a BackSpace a Return sleep 0.3")
		return call.draft(call.id) == "あ"
	})
	xdotool(t, "key BackSpace")
}

func TestAConversionIsNeverSentInPartOrToAnotherCallerAndTheInputMethodMayFail(t *testing.T) {
	n, log := startNetwork(t, nil), new(transcript)
	openDisplay(t, 1366, 768)
	startAnthy := useAnthy(t)
	terminal := startWindow(t, log, n.args...)
	first, second, worker := n.answer("ichiro"), n.answer("hanako"), workerOf(t, terminal, 0)
	signal := startAnthy()
	typesKana(t, second)

	xdotool(t, "key m a t t e alt+Up n i g e Return t e ctrl+Return")
	first.hears("にげて")
	n.drafted(second.id, "まって")
	xdotool(t, "key alt+n u r a mousemove 855 690 click 1 key Return h a i ctrl+Return")
	first.hears("はい")
	n.recorded(first.id, "はい alone", func(call *session.Call) bool { return call.Chat[len(call.Chat)-1].Text == "はい" })

	signal(syscall.SIGSTOP)
	xdotool(t, "key w a i t ctrl+Return")
	first.hears("wait")
	signal(syscall.SIGKILL)
	startAnthy()
	typesKana(t, first)
	if workerOf(t, terminal, 0) != worker {
		t.Error("the terminal was started again")
	}
	quit(t, terminal, log)
}

func TestAPasteFromAHungProgramIsGivenUp(t *testing.T) {
	n, log := startNetwork(t, nil), new(transcript)
	openDisplay(t, 1366, 768)
	terminal := startWindow(t, log, n.args...)
	call, worker := n.answer("ichiro"), workerOf(t, terminal, 0)
	signal := background(t, "xclip", "-quiet", "-selection", "clipboard", testkit.WriteFile(t, "copied", []byte("見本町")))
	eventually(t, "paste", func() bool {
		xdotool(t, "key ctrl+a ctrl+v sleep 0.3")
		return n.draft(call.id) == "見本町"
	})
	signal(syscall.SIGSTOP)
	xdotool(t, "key End ctrl+v 1") // on a busy machine the last try may still have the text selected
	n.drafted(call.id, "見本町1")
	if workerOf(t, terminal, 0) != worker {
		t.Error("the terminal was started again")
	}
	quit(t, terminal, log)
}

func TestAMinimisedWindowAsksForAttentionAndQuitsUnderAMovingPointer(t *testing.T) {
	n, log := startNetwork(t, nil), new(transcript)
	openDisplay(t, 1366, 768)
	background(t, "openbox")
	eventually(t, "window manager", func() bool { return strings.Contains(outputOf(t, "xprop -root _NET_SUPPORTING_WM_CHECK"), "window id") })
	terminal := startWindow(t, log, n.args...)
	window := strings.Fields(outputOf(t, "xdotool search --onlyvisible --name Hinomi"))[0]
	xdotool(t, "windowminimize --sync "+window)
	n.dial("ichiro")
	eventually(t, "call for attention", func() bool {
		return strings.Contains(outputOf(t, "xprop _NET_WM_STATE -id "+window), "DEMANDS_ATTENTION")
	})

	xdotool(t, "windowactivate --sync "+window)
	background(t, "sh", "-c", "while xdotool mousemove 100 200 mousemove 700 400 mousemove 860 108; do :; done")
	eventually(t, "quit", func() bool {
		xdotool(t, "key alt+F4 sleep 0.2 key ctrl+q sleep 0.2")
		return outputOf(t, "xdotool search --name Hinomi") == ""
	})
	if err := terminal.Wait(); err != nil || strings.Contains(log.String(), "starting it again") {
		t.Errorf("%v\n%s", err, log)
	}
}
