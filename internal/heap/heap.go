// Package heap paces Go's garbage collector for a process whose live data may be small or large.
package heap

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// A search makes much garbage, so a small heap may triple between collections. A large one gets a
// fixed room, and at least a share of its size.
const (
	room         = 48 << 20
	leastPercent = 30
	mostPercent  = 200
)

// Pace sets the collector's target anew after each collection, for as long as the process lives.
func Pace() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(percent(live[0].Value.Uint64()))
	runtime.AddCleanup(new(*int), func(struct{}) { Pace() }, struct{}{})
}

func percent(live uint64) int {
	return int(min(max(100*room/max(live, 1), leastPercent), mostPercent))
}
