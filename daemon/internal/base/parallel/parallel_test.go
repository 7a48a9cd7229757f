package parallel

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

type runFunc func(ctx context.Context, jobs int, items []int, work func(int)) error

var runners = map[string]runFunc{
	"Each": Each[int],
	"AfterParents": func(ctx context.Context, jobs int, items []int, work func(int)) error {
		return AfterParents(ctx, jobs, items, func(int) []int { return nil }, work)
	},
}

func TestAPanicIsAnErrorAndTheRestGoOn(t *testing.T) {
	for name, run := range runners {
		var sum atomic.Int64
		err := run(t.Context(), 0, []int{1, 2, 4}, func(n int) {
			if n == 2 {
				panic("two")
			}
			sum.Add(int64(n))
		})
		caught, ok := errors.AsType[*PanicError](err)
		if !ok || caught.Value != "two" || !strings.Contains(caught.Stack, t.Name()) || sum.Load() != 5 {
			t.Errorf("%s: sum %d, error %v", name, sum.Load(), err)
		}
	}
}

func TestJustSoManyRunAtOnceUntilTheContextEnds(t *testing.T) {
	for name, run := range runners {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			var started atomic.Int64
			release := make(chan struct{})
			result := make(chan error)
			go func() {
				result <- run(ctx, 3, []int{1, 2, 3, 4, 5, 6}, func(int) {
					started.Add(1)
					<-release
				})
			}()
			synctest.Wait()
			atOnce := started.Load()
			cancel()
			close(release)
			if err := <-result; err != nil || atOnce != 3 || started.Load() != 3 {
				t.Errorf("%s: %d at once, %d in all, error %v", name, atOnce, started.Load(), err)
			}
		})
	}
}

func TestAncestorsRunFirstAndOnce(t *testing.T) {
	parents := map[string][]string{"d": {"b", "c"}, "b": {"a"}, "c": {"a"}}
	synctest.Test(t, func(t *testing.T) {
		var mu sync.Mutex
		order := ""
		parentsOf := func(item string) []string { return parents[item] }
		err := AfterParents(t.Context(), 4, []string{"d", "b"}, parentsOf, func(item string) {
			time.Sleep(time.Duration('e'-item[0]) * time.Second) // on a fake clock; ancestors take longest
			mu.Lock()
			defer mu.Unlock()
			order += item
		})
		if err != nil || order != "acbd" {
			t.Errorf("order %s, error %v", order, err)
		}
	})
}
