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
	room         = 96 << 20
	leastPercent = 30
	mostPercent  = 200
)

// Pace sets the collector's target anew after each collection, for as long as the process lives.
func Pace() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	size := live[0].Value.Uint64()
	debug.SetMemoryLimit(limit(size))
	debug.SetGCPercent(percent(size))
	runtime.AddCleanup(new(*int), func(struct{}) { Pace() }, struct{}{})
}

// limit is a little above the target. Without one, Go keeps for long what a burst has made it take.
func limit(live uint64) int64 {
	const slack = 32 << 20 // for stacks, and the collector's own tables
	return int64(live + max(room, live*leastPercent/100) + slack + live/16)
}

func percent(live uint64) int {
	return int(min(max(100*room/max(live, 1), leastPercent), mostPercent))
}
