package report

import (
	"math"
	"testing"
)

func TestTheIntervalOfAPairedDifference(t *testing.T) {
	for _, c := range []struct{ both, won, lost, low, high float64 }{
		{400, 40, 8, 0.0464, 0.1128},
		{400, 24, 24, -0.0341, 0.0341},
		{10, 0, 0, -0.1633, 0.1633},
		{1, 1, 0, -0.5102, 1},
	} {
		if low, high := interval(c.both, c.won, c.lost); math.Abs(low-c.low) > 1e-3 || math.Abs(high-c.high) > 1e-3 {
			t.Errorf("%+v gives %.4f to %.4f", c, low, high)
		}
	}
}
