package prover

import (
	"bytes"
	"encoding/json"
	"io"

	"tacticd/holmake/term"
	"tacticd/prover/internal/score"
)

// trialLogger is a runner that may want the trials of a search.
type trialLogger interface {
	// TrialLog returns where they go, or nil; the theorem that they are for; and, if they are known,
	// the goals that its own proof meets from the conjecture on.
	TrialLog() (io.Writer, Name, []term.Goal)
}

func (s Search) trialLog() (io.Writer, Name, []term.Goal) {
	if logger, ok := s.Runner.(trialLogger); ok && s.Strategy.Engine == Best {
		return logger.TrialLog()
	}
	return nil, Name{}, nil
}

// writeTrials writes a line of JSON for each, all at once.
func writeTrials(w io.Writer, name Name, trials []score.Trial) error {
	var lines bytes.Buffer
	encoder := json.NewEncoder(&lines)
	encoder.SetEscapeHTML(false)
	for _, trial := range trials {
		trial.Theory, trial.Theorem = name.Theory, name.Theorem
		if err := encoder.Encode(trial); err != nil {
			return err
		}
	}
	_, err := w.Write(lines.Bytes())
	return err
}
