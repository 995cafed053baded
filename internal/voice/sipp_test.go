//go:build interop

package voice

import (
	"bytes"
	"context"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"hinomi/session"
)

// sipp plays a scenario as the carrier, echoing our sound, and returns what waits for its verdict.
func (m *terminal) sipp(scenario, transport string, own netip.AddrPort) (wait func()) {
	path, _ := filepath.Abs(filepath.Join("testdata", scenario+".xml"))
	ctx, cancel := context.WithTimeout(m.Context(), testPatience)
	command := exec.CommandContext(ctx, "sipp", m.line.settings.Listen.String(), "-sf", path, "-t", transport, "-m", "1", "-nostdin", "-trace_err", "-error_file", "errors",
		"-i", "127.0.0.1", "-p", fmt.Sprint(own.Port()), "-bind_local", "-ci", "127.0.0.1", "-mi", "127.0.0.1", "-mp", "27100", "-rtp_echo", "-cid_str", scenario)
	var output bytes.Buffer
	command.Dir, command.Stdout, command.Stderr = m.TempDir(), &output, &output
	m.must(command.Start())
	return func() {
		m.Helper()
		defer cancel()
		if err := command.Wait(); err != nil {
			faults, _ := os.ReadFile(filepath.Join(command.Dir, "errors"))
			m.Fatalf("SIPp, %s: %v\n%s\n%s", scenario, err, faults, &output)
		}
	}
}

func (m *terminal) logged(id, kind, part string) func() bool {
	return func() bool {
		events, _ := m.journal.Events(m.Context(), id)
		return slices.ContainsFunc(events, func(e session.Event) bool { return e.Kind == kind && strings.Contains(string(e.Data), part) })
	}
}

// echoes waits until a tone from the microphone has gone to SIPp and come back to the earpiece.
func (m *terminal) echoes(hertz float64) {
	m.Helper()
	ticker := time.NewTicker(20 * time.Millisecond)
	defer ticker.Stop()
	for frame, heard := 0, 0; heard < 10; frame++ {
		<-ticker.C
		if strength(m.wear(hertz, frame), hertz) > 7000 {
			heard++
		} else if frame > int(testPatience/time.Second)*50 {
			m.Fatal("the tone does not come back")
		}
	}
}

func TestSIPp(t *testing.T) {
	for name, transport := range map[string]string{"UDP": "u1", "TCP": "t1"} {
		t.Run(name, func(t *testing.T) {
			m, own := listening(t), freeAddress(t)
			ends := func(id string, outcome session.Outcome) {
				m.await(id+" "+string(outcome), func() bool { return m.call(id) != nil && m.call(id).Outcome == outcome })
			}
			wait := m.sipp("emergency", transport, own)
			m.await("PRACK", m.logged("emergency", session.FrameOut, "2 PRACK"))
			m.must(m.Answer("emergency", nil))
			m.echoes(1000)
			wait()
			ends("emergency", session.Completed)

			wait = m.sipp("callback", transport, own)
			m.await("SIPp's port", func() bool {
				table, _ := os.ReadFile("/proc/net/" + strings.ToLower(name))
				return strings.Contains(string(table), fmt.Sprintf(":%04X 00000000:0000", own.Port()))
			})
			m.must(m.CallBack("emergency"))
			m.await("call-back", func() bool { return m.Snapshot().Oldest(session.Talking) != nil })
			back := m.Snapshot().Oldest(session.Talking).ID
			m.echoes(1500)
			m.await("refresh", m.logged(back, session.FrameIn, " UPDATE"))
			m.must(m.HangUp(back))
			wait()

			wait = m.sipp("roaming", transport, own)
			ends("roaming", session.Open)
			m.must(m.Answer("roaming", nil))
			m.echoes(2000)
			m.must(m.HangUp("roaming"))
			wait()
			if v := m.call("roaming").Voice; v.IMSI != "440100000000001" || v.IMEI != "00440000-000001-0" || m.CallBack("roaming") == nil {
				t.Errorf("%+v", v)
			}

			m.sipp("cancelled", transport, own)()
			ends("cancelled", session.Missed)
		})
	}
}
