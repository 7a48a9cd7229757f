package score

import "slices"

// An outline is judged by whether a person would start so. That is not whether the search could
// finish it, which by then it has failed to.

var outlineLevels = levelsOf("outline")

// Outline returns the chance that a person's proof starts with a move, given the features of its
// goal, those that the generators have given that, its own, and how many of the goals that it has left are proved.
func (m *Model) Outline(goal, context, move Vector, proved, left int) float64 {
	e := m.outlines.estimate(outlineLevels, move, goal, context)
	return chance(m.outlines.odds(m.outlines.direct(e.out, closure(proved, left)), e.levels, serves, middle))
}

func closure(proved, left int) Vector {
	return Vector{}.With(
		Is("share of cases proved", 3*float64(proved)/float64(left)), Count("cases proved", proved), Count("cases open", left-proved),
	)
}

// MakesCases reports whether a kind of move does, and so ends an outline.
func MakesCases(kind string) bool { return kind == "inducting" || kind == "splitting" }

// outlineExamples returns one for each move that could end an outline, in a search that was not over at once.
func (s Search) outlineExamples() (examples []example) {
	const brief = 0.3 // seconds
	if s[0].Proof == "" || s[0].Recorded || s[0].Seconds < brief {
		return nil
	}
	isOpening := map[int]bool{0: true}
	for _, t := range s {
		if t.Outcome != Branched || !isOpening[t.Goal] {
			continue
		}
		for _, goal := range t.Left {
			isOpening[goal] = isOpening[goal] || !MakesCases(t.Kind) && t.Goal == 0
		}
		proved := len(slices.DeleteFunc(slices.Clone(t.Left), func(goal int) bool { return s[goal].Outcome != Proved }))
		if t.OnProof || proved == 0 && t.Kind != "inducting" {
			continue
		}
		e := example{
			features: []Vector{s[t.Goal].Features, s[t.Goal].Context, t.Features}, history: closure(proved, len(t.Left)),
			levels: outlineLevels, first: middle, last: middle, ended: true, weight: 1,
		}
		if t.starts {
			e.serves = 1
		}
		examples = append(examples, e)
	}
	return examples
}
