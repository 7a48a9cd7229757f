package generate

import (
	"slices"

	"tacticd/prover/internal/proof"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
)

const (
	neighbours     = 2000 // enough theorems for their proofs to fill both lists
	hammerPremises = 500  // as in the 2017 paper
)

// Preselect completes the settings of a 2017 search: with so many tactics, and with the small
// hammer's premises, from the theorems nearest to the conjecture.
func Preselect(setting Setting, c search.Classic, goal proof.Goal, tactics int) search.Classic {
	t := setting.Trials
	if c.HammerTheorems > 0 {
		var calls []string
		for _, name := range metisNames {
			calls = append(calls, name+" []")
		}
		if i := slices.Index(t.Compiles(goal, calls), true); i >= 0 {
			c.Hammer = tactic.Call(metisNames[i], none)
		}
	}
	chosen := map[string]bool{}
	choose := func(list *[]string, limit int, text string) {
		if len(*list) < limit && !chosen[text] {
			chosen[text] = true
			*list = append(*list, text)
		}
	}
	query := search.Query{Goal: goal.Goal, Limit: neighbours, Measure: c.Measure}
	for _, near := range t.Predict(t.Predictor.Theorems, query) {
		th := setting.Library.Theorem(near.Text)
		if th == nil {
			continue
		}
		for _, text := range th.Tactics {
			choose(&c.Tactics, tactics, text)
		}
		if c.Hammer.IsZero() || len(c.Premises) >= hammerPremises {
			continue
		}
		for _, name := range append([]string{th.Name}, th.Dependencies...) {
			if setting.Library.Usable(name) {
				choose(&c.Premises, hammerPremises, name)
			}
		}
	}
	c.Lists = map[string]*tactic.List{}
	for _, text := range c.Tactics {
		c.Lists[text] = setting.Library.Recorded(text, setting.Outline).List
	}
	return c
}
