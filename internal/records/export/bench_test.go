package export

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"hinomi/internal/records/stats"
	"hinomi/internal/testkit/fixture"
	"hinomi/session"
	"hinomi/storage"
)

// fill stores copies of one call of 30 messages, a minute apart, all long past.
func fill(b *testing.B, dir string, count int) {
	var said []string
	for i := range 15 {
		said = append(said, fmt.Sprint("胸の真ん中が痛いです。汗も出ています ", i), fmt.Sprint("\ufff9息\ufffaいき\ufffbは苦しいですか？ 答えを押してください。", i))
	}
	model, journal := play("a", fixture.ChestPain(), session.Photo{}, said...), must(storage.Open(b.Context(), dir))
	defer journal.Close()
	var batch storage.Batch
	for i := range count {
		call := *model.Calls[0]
		call.ID, call.RangAt = fmt.Sprintf("%07d.example.jp", i), epoch.Add(time.Duration(i-count)*time.Minute)
		call.AnsweredAt, call.EndedAt = call.RangAt, call.RangAt
		for _, event := range model.Events {
			event.CallID, event.At = call.ID, call.RangAt
			batch.Events = append(batch.Events, event)
		}
		batch.Calls = append(batch.Calls, &call)
		if len(batch.Calls) == 200 || i == count-1 {
			if err := journal.Commit(b.Context(), batch); err != nil {
				b.Fatal(err)
			}
			batch = storage.Batch{}
		}
	}
}

// heapWatcher is a writer that notes the largest live heap.
type heapWatcher struct {
	writes int
	most   uint64
}

func (w *heapWatcher) Write(chunk []byte) (int, error) {
	w.writes++
	if w.writes%200 == 0 {
		var memory runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&memory)
		w.most = max(w.most, memory.HeapAlloc)
	}
	return len(chunk), nil
}

// liveCommits times the commit of one message, every 20 ms, while load runs again and again.
func liveCommits(b *testing.B, journal *storage.Journal, load func(context.Context)) {
	ctx, stop := context.WithCancel(b.Context())
	var loading sync.WaitGroup
	loading.Go(func() {
		for ctx.Err() == nil {
			load(ctx)
		}
	})
	live, took := play("live", fixture.ChestPain(), session.Photo{}, "痛い"), stats.Durations{}
	live.Events = live.Events[len(live.Events)-3:]
	for pace := time.Tick(20 * time.Millisecond); b.Loop(); {
		for range 500 {
			<-pace
			start := time.Now()
			if err := journal.Commit(b.Context(), live); err != nil {
				b.Error(err)
			}
			took = append(took, time.Since(start))
		}
	}
	stop()
	loading.Wait()
	slices.Sort(took)
	for unit, percent := range map[string]int{"median-ms": 50, "p99-ms": 99, "max-ms": 100} {
		b.ReportMetric(took.Percentile(percent).Seconds()*1000, unit)
	}
}

// BenchmarkRecords needs some 10 GB of disk, and ten minutes.
func BenchmarkRecords(b *testing.B) {
	for _, count := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			dir := b.TempDir()
			fill(b, dir, count)
			b.Run("Start", func(b *testing.B) {
				for b.Loop() {
					journal := must(storage.Open(b.Context(), dir))
					must(journal.Desk(b.Context(), time.Now()))
					_ = journal.Close()
				}
			})
			e, journal := exporter(b, dir)
			search := func(ctx context.Context, words string) {
				_, _ = journal.Search(ctx, storage.Filter{Words: words}, storage.Summary{}, 100)
			}
			for _, words := range [][2]string{{"FirstPage", ""}, {"SearchForAbsentKanji", "火災"}, {"SearchForAbsentKana", "けむり"}} {
				b.Run(words[0], func(b *testing.B) {
					for b.Loop() {
						must(journal.Search(b.Context(), storage.Filter{Words: words[1]}, storage.Summary{}, 100))
					}
				})
			}
			b.Run("Statistics", func(b *testing.B) {
				for b.Loop() {
					must(stats.Gather(journal.All(b.Context(), storage.Filter{})))
				}
			})
			b.Run("CSV", func(b *testing.B) {
				heap := new(heapWatcher)
				for b.Loop() {
					must(0, e.Write(b.Context(), heap, Request{Format: CSV}))
				}
				b.ReportMetric(float64(heap.most)/(1<<20), "heap-MiB")
			})
			b.Run("Commit/alone", func(b *testing.B) { liveCommits(b, journal, func(ctx context.Context) { <-ctx.Done() }) })
			b.Run("Commit/search", func(b *testing.B) { liveCommits(b, journal, func(ctx context.Context) { search(ctx, "けむり") }) })
			b.Run("Commit/export", func(b *testing.B) {
				liveCommits(b, journal, func(ctx context.Context) { _ = e.Write(ctx, io.Discard, Request{Format: JSON}) })
			})
			b.Run("Commit/backup", func(b *testing.B) {
				liveCommits(b, journal, func(ctx context.Context) { _, _ = journal.Backup(ctx, b.TempDir(), time.Now()) })
			})
		})
	}
}
