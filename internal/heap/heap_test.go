package heap

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"
)

func TestTheTargetFollowsTheLiveData(t *testing.T) {
	settlesAt := func(want uint64) {
		t.Helper()
		target := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		for range 1000 {
			runtime.GC()
			time.Sleep(time.Millisecond)
			if metrics.Read(target); target[0].Value.Uint64() == want {
				return
			}
		}
		t.Fatalf("%d%%, want %d%%", target[0].Value.Uint64(), want)
	}
	Pace()
	large := make([]byte, 4*room)
	settlesAt(leastPercent)
	if most := debug.SetMemoryLimit(-1); most < 5*room || most > 7*room {
		t.Errorf("the limit is %d MiB, with %d MiB live", most>>20, 4*room>>20)
	}
	runtime.KeepAlive(large)
	settlesAt(mostPercent)
}
