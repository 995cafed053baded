//go:build linux

package windowtest

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"hinomi/internal/hub/member"
	"hinomi/internal/hub/server"
)

// BenchmarkWindowBesideAHub times a lone desk and one that has a hub, in turns.
func BenchmarkWindowBesideAHub(b *testing.B) {
	dir := b.TempDir()
	hub, err := server.Start(b.Context(), server.Options{Data: dir, Listen: "127.0.0.1:0"})
	must(b, err)
	defer hub.Close()
	<-hub.Ready()
	var screens [2]screen
	var calls [2]phone
	for i := range screens {
		n := mapped(b, nil)
		if i == 1 {
			invitation, err := server.Invite(dir, time.Now().Add(time.Hour))
			must(b, err)
			must(b, member.Join(b.Context(), n.data, invitation.String(), "desk", ""))
		}
		screens[i] = openScreen(b)
		startWindow(b, io.Discard, n.args...)
		calls[i] = n.answer("ichiro")
	}
	time.Sleep(5 * time.Second)
	var times [2][]float64
	for round := range 151 {
		text := fmt.Sprint(round, strings.Repeat(string([]rune("父が倒れて返事がありません。")[round%5:]), 2+round%3))
		for i, s := range screens {
			times[i] = append(times[i], median(1, func(int) float64 { return s.time(b, func() { calls[i].say(text) }) }))
		}
	}
	for i, name := range []string{"lone-paint-ms", "joined-paint-ms"} {
		b.ReportMetric(slices.Sorted(slices.Values(times[i]))[len(times[i])/2], name)
	}
}
