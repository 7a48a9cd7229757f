package proving

import (
	"slices"
	"time"

	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// outline returns one as it is printed, or nil unless that text leaves just the same goals. If asked
// to, it shortens it, and writes it in the script's idiom.
func (p *Place) outline(searched *prover.Proof, style prover.Style, polish bool) *prover.Proof {
	f := finishing{Place: p, style: style, open: searched.Open()}
	goal, shortened := searched.Goal, searched
	took, ok := f.leaves(goal, p.spell(searched, rewriter.Qualified), checkTime)
	if !ok {
		return nil
	}
	if f.limit = allowance(took); polish {
		shortened = f.shorten(goal, searched)
	}
	printed := f.print(goal, shortened)
	if printed == nil || !polish {
		return printed
	}
	return f.restyle(goal, printed)
}

// leave stands for cheat while an outline is checked. It has an oracle of its own, so that a case
// which is shown as closed cannot rest on a real cheat.
const leave, leftOracle = "TacticdTrace.leave", "tacticd_open"

// leaves reports whether each cheat of an outline meets the goal that it stands for, and nothing else
// is left. It says how long that took.
func (f finishing) leaves(goal prover.Goal, printed *prover.Proof, limit time.Duration) (time.Duration, bool) {
	const atCheat = 0
	opening, closing := holmake.Traced(atCheat)
	text := "let val cheat = " + opening + leave + closing + " in " + f.style.Chain(printed).String() + " end"
	step := f.Try(goal, text, limit, append(f.options.Oracles(), leftOracle)...)
	if step.Verdict != prover.Applied || len(step.Left) > 0 {
		return 0, false
	}
	var met []prover.Goal
	for _, visit := range f.s.HOL.Trace(atCheat) {
		met = append(met, prover.Goal{Goal: visit.Goal})
	}
	return step.Time, slices.Equal(hashes(met), hashes(f.open)) && slices.Equal(hashes(printed.Open()), hashes(f.open))
}

// hashes identifies some goals, in any order.
func hashes(goals []prover.Goal) (all []uint64) {
	for _, goal := range goals {
		if goal.Conclusion != nil {
			all = append(all, goal.Hash())
		}
	}
	return slices.Sorted(slices.Values(all))
}
