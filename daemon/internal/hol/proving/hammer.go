package proving

import (
	"errors"
	"os"
	"strings"
	"time"

	"tacticd/holmake"
	"tacticd/prover"
	"tacticd/rewriter"
)

// hammer is the baseline: HolyHammer's premises and translation, E, and Metis on the theorems that
// E used.
func (p *Place) hammer(goal prover.Goal, deadline time.Time) (prover.Outcome, error) {
	outcome := prover.Outcome{Status: prover.Error, Nodes: 1}
	process, ok := p.s.HOL.(*holmake.Worker)
	if !ok {
		return outcome, errors.New("HolyHammer needs the real HOL4")
	}
	folder, err := os.MkdirTemp(p.s.Scratch, "hammer-")
	if err != nil {
		return outcome, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	theorems, proved, err := process.Hammer(goal.Handle, folder, deadline)
	if err != nil {
		return outcome, err
	}
	if proved && time.Now().Before(deadline) {
		tactic := "metisTools.METIS_TAC [" + strings.Join(theorems, ", ") + "]"
		step := p.Try(goal, p.Spell(tactic, rewriter.Qualified), time.Until(deadline))
		outcome.Tried = 1
		if step.Verdict == prover.Applied {
			outcome.Status, outcome.Proof = prover.Proved, &prover.Proof{Goal: goal, Tactic: tactic}
			return outcome, nil
		}
	}
	if outcome.Status = prover.Saturated; !time.Now().Before(deadline) {
		outcome.Status = prover.Timeout
	}
	return outcome, nil
}
