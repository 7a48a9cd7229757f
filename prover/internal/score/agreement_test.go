package score

import (
	"io"
	"math"
	"strconv"
	"testing"
)

func TestAMoveCountsIfItDoesWhatThePersonDoes(t *testing.T) {
	s := Search{{Outcome: Open, Proof: "rw [outer_def] >> Induct_on ‘xs’ >> simp [listTheory.inner_def] >> Cases_on `f  x`"}}
	moves := []struct {
		on           int
		kind, tactic string
		want         float64
	}{
		{0, "inducting", "bossLib.Induct_on ‘xs’", 1},
		{0, "inducting", "bossLib.Induct_on ‘ys’", 0},
		{0, "inducting", "bossLib.Induct_on ‘xs’ >> bossLib.rw [aTheory.other_def]", 0.5},
		{0, "simplifying", "bossLib.rw [aTheory.outer_def]", 1},
		{0, "simplifying", "bossLib.rw [aTheory.inner_def]", 0}, // that comes after the induction
		{1, "simplifying", "bossLib.rw [aTheory.inner_def, junk]", 0.8 / 4},
		{1, "splitting", "bossLib.Cases_on ‘f x’", 0.8},
		{1, "splitting", "BasicProvers.every_case_tac", 0},
		{1, "inducting", "bossLib.Induct_on ‘xs’", 0},
		{2, "splitting", "bossLib.Cases_on ‘f x’", 0}, // the way to its goal is not the person's
	}
	for i := range moves {
		s = append(s, Trial{Goal: i + 1, Outcome: Open})
	}
	first := len(s)
	for i, m := range moves {
		s = append(s, Trial{Goal: m.on, Outcome: Branched, Kind: m.kind, Tactic: m.tactic, Left: []int{i + 1}})
	}
	s.noteAgreement()
	for i, worth := range s.worths()[first:] {
		if m := moves[i]; math.Abs(worth-recordedWorth*m.want) > 1e-9 {
			t.Errorf("%s on goal %d is worth %v", m.tactic, m.on, worth)
		}
	}
}

func TestABranchIsJudgedByWhetherProofsHaveNeededIt(t *testing.T) {
	var searches []Search
	for i := range 400 {
		searches = append(searches, Search{
			{Outcome: Proved, Theorem: strconv.Itoa(i)},
			{Goal: 1, Outcome: Proved, Features: Vector{Is("reworded", 1)}},
			{Goal: 2, Outcome: Proved, Features: Vector{Is("unfolded", 1)}},
			{Outcome: Branched, Left: []int{1}, OnProof: true, Needless: true},
			{Outcome: Branched, Left: []int{2}, OnProof: true},
		})
	}
	m := Fit(searches, &Model{}, &Model{}, io.Discard)
	serves := func(feature string) float64 { return m.Serve(m.Branch(nil, nil, Vector{Is(feature, 1)}), nil) }
	if serves("reworded") > 0.05 || math.Abs(serves("unfolded")-BranchWorth) > 0.1 {
		t.Errorf("%v and %v", serves("reworded"), serves("unfolded"))
	}
}
