package watchdog

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// life is what one worker does: it gives a sign for a while, and then exits or, with hangs, falls silent.
type life struct {
	sign   byte
	lasts  time.Duration
	code   int
	hangs  bool
	leaves bool
}

func supervise(t *testing.T, stopAfter time.Duration, lives ...life) (result string) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), stopAfter)
		defer cancel()
		began, starts := time.Now(), []string{}
		code, _ := supervisor{notes: io.Discard, start: func(restart Restart) (worker, error) {
			l := lives[min(len(starts), len(lives)-1)]
			starts = append(starts, strings.TrimSpace(fmt.Sprint(time.Since(began).Truncate(time.Second/2).Seconds(), " ", restart.Cause)))
			signs, exit, ended := make(chan byte), make(chan int), make(chan int, 2)
			go func() {
				for end := time.Now().Add(l.lasts); time.Now().Before(end) && len(ended) == 0; time.Sleep(beatInterval) {
					signs <- l.sign
				}
				if l.leaves {
					signs <- leaving
				}
				if l.hangs || len(ended) > 0 {
					l.code = <-ended
				}
				exit <- l.code
			}()
			return worker{signs, exit, func() { ended <- 0 }, func() { ended <- -1 }}, nil
		}}.run(ctx)
		result = fmt.Sprint(strings.Join(starts, ", "), " = ", code)
	})
	return result
}

func TestWhenAWorkerIsStartedAgain(t *testing.T) {
	const s = time.Second
	healthy := life{sign: beat, lasts: time.Hour}
	for want, lives := range map[string][]life{
		"0, 10 crashed = 0":                      {{sign: beat, lasts: 10 * s, code: 2}, healthy},
		"0, 11.5 hung = 0":                       {{sign: beat, lasts: 10 * s, hangs: true}, healthy},
		"0, 19.5 hung = 0":                       {{sign: beatUnsaved, lasts: 10 * s, hangs: true}, healthy},
		"0, 11.5 hung, 25.5 hung, 44.5 hung = 0": {{sign: beat, lasts: 10 * s, hangs: true}, {sign: beat, lasts: 10 * s, hangs: true}, {sign: beat, lasts: 10 * s, hangs: true}, healthy},
		"0 = 1":                                  {{code: 1}},
		"0 = 3":                                  {{sign: beat, lasts: s, code: 3, leaves: true}},
		"0, 1 crashed = 1":                       {{sign: beat, lasts: s, code: 1}, {code: 1}}, // the display has gone
		"0, 0 crashed, 0.5 crashed, 1.5 crashed, 3.5 crashed, 7.5 crashed, 15.5 crashed, 25.5 crashed, 35.5 crashed, 45.5 crashed = 0": {{code: 2}},
	} {
		if got := supervise(t, 50*s, lives...); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
