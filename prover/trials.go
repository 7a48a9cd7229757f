package prover

import (
	"bytes"
	"encoding/json"
	"io"
	"regexp"

	"tacticd/holmake/term"
	"tacticd/prover/internal/score"
)

// trialLogger is a runner that may want the trials of a search.
type trialLogger interface {
	// TrialLog returns where they go, or nil; the theorem that they are for; and, if they are known,
	// the goals that its own proof meets from the conjecture on.
	TrialLog() (io.Writer, Name, []term.Goal)
}

var bareInduction = regexp.MustCompile(`\bInduct\b`)

// ownProof returns the text of that proof from there on, if the runner has it. It is for the log
// alone. An induction that names no variable is given the goal's first.
func (s Search) ownProof(goal term.Goal) string {
	holder, ok := s.Runner.(interface{ OwnProof() string })
	if !ok {
		return ""
	}
	if first, _, ok := goal.Conclusion.Binder("!"); ok {
		return bareInduction.ReplaceAllLiteralString(holder.OwnProof(), "Induct_on ‘"+first.Name+"’")
	}
	return holder.OwnProof()
}

func (s Search) trialLog() (io.Writer, Name, []term.Goal) {
	if logger, ok := s.Runner.(trialLogger); ok && s.Strategy.Engine == Best {
		return logger.TrialLog()
	}
	return nil, Name{}, nil
}

// writeTrials writes a line of JSON for each, all at once.
func writeTrials(w io.Writer, name Name, own string, trials []score.Trial) error {
	var lines bytes.Buffer
	encoder := json.NewEncoder(&lines)
	encoder.SetEscapeHTML(false)
	for i, trial := range trials {
		if trial.Theory, trial.Theorem = name.Theory, name.Theorem; i == 0 {
			trial.Proof = own
		}
		if err := encoder.Encode(trial); err != nil {
			return err
		}
	}
	_, err := w.Write(lines.Bytes())
	return err
}
