package search

import (
	"testing"

	"tacticd/holmake/term"
	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/provertest"
)

func stating(conclusion string, assumptions ...string) proof.Goal {
	goal := term.Goal{Conclusion: provertest.Read(conclusion)}
	for _, text := range assumptions {
		goal.Assumptions = append(goal.Assumptions, provertest.Read(text))
	}
	return proof.Goal{Goal: goal}
}

func TestGoalsThatSayTheSameAreOneFamily(t *testing.T) {
	b := newBest((&table{}).trials(t.Context()), &table{}, stating("! a (==> (Tall a) (= (Graft a) Leaf))"))
	for _, c := range []struct {
		goal  proof.Goal
		isKin bool
	}{
		{stating("= (Graft a) Leaf", "Tall a"), true},
		{stating("= Leaf (Graft b)", "Tall b"), true},
		{stating("F", "Tall a", "~ (= (Graft a) Leaf)"), true},
		{stating("Tall a", "= (Graft a) Leaf"), false},
		{stating("= (Graft a) Leaf"), false},
		{stating("= (Graft Leaf) Leaf", "Tall Leaf"), false},
	} {
		if v, _ := b.vertex(c.goal); (v.family == b.root.family) != c.isKin {
			t.Errorf("%v: want %v", c.goal, c.isKin)
		}
	}
}

func TestAProofIsOfferedToTheRestOfItsFamily(t *testing.T) {
	b := newBest((&table{}).trials(t.Context()), &table{}, stating("Root"))
	earlier, _ := b.vertex(stating("Tall a"))
	proved, _ := b.vertex(stating("Tall b"))
	stranger, _ := b.vertex(stating("Short a"))
	b.settle(&branch{from: proved, move: step("closes")})
	later, _ := b.vertex(stating("Tall c"))
	for _, v := range []*vertex{earlier, later} {
		if len(v.leads) != 1 || v.leads[0].guide(v.goal.Goal)[0].Text != "closes" {
			t.Errorf("%v has %d guides", v.goal, len(v.leads))
		}
	}
	if stranger.leads != nil {
		t.Error("a goal of another family has it too")
	}
}
