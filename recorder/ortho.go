package recorder

import (
	"slices"
	"strings"
)

// Orthogonalizer credits each call to the best-known tactic that has the same
// effect, so that tactics which do one thing do not split their records.
type Orthogonalizer struct{ records map[string]int }

// Count notes one record of a tactic.
func (o *Orthogonalizer) Count(tactic string) {
	if o.records == nil {
		o.records = map[string]int{}
	}
	o.records[tactic]++
}

// Label chooses among a call's tactic and those of the nearest recorded goals,
// and counts the choice. Only rivals with more records are run, the best-known first.
func (o *Orthogonalizer) Label(original string, rivals []string, sameEffect func(tactic string) bool) string {
	rivals = slices.DeleteFunc(slices.Clone(rivals), func(rival string) bool {
		return o.records[rival] <= o.records[original]
	})
	slices.SortFunc(rivals, func(a, b string) int {
		if o.records[a] != o.records[b] {
			return o.records[b] - o.records[a]
		}
		return strings.Compare(a, b)
	})
	label := original
	if i := slices.IndexFunc(rivals, sameEffect); i >= 0 {
		label = rivals[i]
	}
	o.Count(label)
	return label
}
