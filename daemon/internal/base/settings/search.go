package settings

import (
	"io"
	"time"

	"tacticd/plugins/host"
	"tacticd/prover"
)

// Search holds the settings of one search.
type Search struct {
	Name         string // of the strategy
	Strategy     prover.Strategy
	Time         time.Duration
	AllowCheated bool
	StepTime     time.Duration // that the build allows a step of a proof; 0 for no limit
	Using        []string      // theorems to prefer, as the user names them
	Workers      int           // that an evaluation gives it
	// Predictor is asked before each search, so that a change takes effect in a running replay.
	Predictor func() host.Spec
	Trials    io.Writer // takes those of each search, unless it is nil
	// Unlearned, unless it is nil, hears of the ancestors whose proofs the searches do without.
	Unlearned func(scripts []string)
}

// Oracles returns those that a proof may rest on.
func (s Search) Oracles() []string {
	if s.AllowCheated {
		return []string{"cheat"}
	}
	return nil
}
