package repair

import (
	"cmp"
	"slices"
	"strings"
)

// Alike returns what to try for a stale name, in order: the names that are nearly the same apart
// from their structures and case, then "" for doing without, and then those that are less like it.
func Alike(stale string, names []string) (alike []string) {
	const most, similar, nearlySame = 5, 0.55, 0.8
	scores := map[string]float64{}
	for _, name := range slices.Backward(names) { // of two that are as good, the later is the nearer
		score := likeness(stem(stale), stem(name))
		if score >= similar && scores[name] == 0 {
			scores[name] = score + likeness(stale, name)/1000 // the structure only breaks ties
			alike = append(alike, name)
		}
	}
	byScore := func(a, b string) int { return cmp.Compare(scores[b], scores[a]) }
	slices.SortStableFunc(alike, byScore)
	alike = append(alike[:min(len(alike), most)], "")
	scores[""] = nearlySame
	slices.SortStableFunc(alike, byScore)
	return alike
}

func stem(name string) string { return strings.ToLower(name[strings.LastIndexByte(name, '.')+1:]) }

// likeness is the share of two names' letters that are in their longest common subsequence.
func likeness(a, b string) float64 {
	row := make([]int, len(b)+1)
	for i := range len(a) {
		diagonal := 0
		for j := range len(b) {
			above := row[j+1]
			row[j+1] = max(above, row[j])
			if a[i] == b[j] {
				row[j+1] = diagonal + 1
			}
			diagonal = above
		}
	}
	return 2 * float64(row[len(b)]) / float64(len(a)+len(b))
}
