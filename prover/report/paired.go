package report

import (
	"fmt"
	"math"
)

// paired compares each run with the first, on the theorems that both have tried.
func (r *Report) paired() table {
	first := r.runs[0]
	t := table{
		Title: "Against " + first.label + ", on the theorems that both tried",
		Head:  []string{"run", "theorems", "won", "lost", "points", "95% interval"},
	}
	for _, a := range r.runs[1:] {
		var both, won, lost float64
		for th := range a.rows {
			if _, tried := first.rows[th]; !tried {
				continue
			}
			both++
			if a.proves(th) && !first.proves(th) {
				won++
			} else if first.proves(th) && !a.proves(th) {
				lost++
			}
		}
		row := []string{a.label, fmt.Sprint(both), fmt.Sprint(won), fmt.Sprint(lost), none, none}
		if both > 0 {
			low, high := interval(both, won, lost)
			row[4], row[5] = points((won-lost)/both), points(low)+" to "+points(high)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func points(share float64) string { return fmt.Sprintf("%+.1f", 100*share) }

// interval is Wald's for a difference of paired rates, with a half added to each of the four counts.
// That keeps it from having no width when two runs agree on a few theorems.
func interval(both, won, lost float64) (low, high float64) {
	const z = 1.96
	both, won, lost = both+2, won+0.5, lost+0.5
	difference := (won - lost) / both
	margin := z * math.Sqrt(won+lost-(won-lost)*difference) / both
	return max(difference-margin, -1), min(difference+margin, 1)
}
