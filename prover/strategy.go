package prover

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"tacticd/prover/internal/generate"
	"tacticd/prover/internal/search"
)

// Engine is a way of searching.
type Engine string

// The engines.
const (
	Classic    Engine = "classic" // the best-first search of the 2017 method
	Best       Engine = "best"
	HolyHammer Engine = "holyhammer"
)

// Strategy holds the settings of a search.
type Strategy struct {
	Engine     Engine        `toml:"engine" json:"engine"`
	TacticTime time.Duration `toml:"tactic_time" json:"tactic_time_ns,omitempty"`
	// Without names feature classes, and for the best engine techniques, to leave out.
	Without []string `toml:"without" json:"without,omitempty"`

	// Exploration makes the best engine choose partly at random, as the runs for fitting it should.
	Exploration float64 `toml:"exploration" json:"exploration,omitempty"`

	CoDistance     int           `toml:"codistance" json:"codistance,omitempty"`
	K1             float64       `toml:"k1" json:"k1,omitempty"`
	K2             float64       `toml:"k2" json:"k2,omitempty"`
	Preselect      int           `toml:"preselect" json:"preselect,omitempty"`
	HammerTheorems int           `toml:"hammer_theorems" json:"hammer_theorems,omitempty"`
	HammerTime     time.Duration `toml:"hammer_time" json:"hammer_time_ns,omitempty"`
	SelfLearning   bool          `toml:"self_learning" json:"self_learning,omitempty"`
	Orthogonalize  bool          `toml:"orthogonalize" json:"orthogonalize,omitempty"`
}

// DefaultStrategy names the strategy that is used unless another is asked for.
const DefaultStrategy = "best"

// Strategies returns the strategies that ship, by name.
func Strategies() map[string]Strategy {
	const ms = time.Millisecond
	row := func(codistance int, k float64, tacticTime time.Duration, without ...string) Strategy {
		return Strategy{
			Engine: Classic, CoDistance: codistance, K1: k, K2: k, Preselect: 500, TacticTime: tacticTime,
			Without: append(without, "conclusion"),
		}
	}
	nh := row(5, 0.8, 20*ms)
	hammered := func(theorems int, limit time.Duration) Strategy {
		s := nh
		s.HammerTheorems, s.HammerTime = theorems, limit
		return s
	}
	e2 := nh
	e2.SelfLearning = true
	e3 := e2
	e3.Orthogonalize = true
	return map[string]Strategy{
		"best": {Engine: Best, TacticTime: 12 * ms}, "holyhammer": {Engine: HolyHammer},
		"nh": nh, "sh": hammered(16, 100*ms), "e2": e2, "e3": e3,
		"d0": row(2, 0, 20*ms), "d1": row(1, 0, 20*ms),
		"d2": row(1, 0, 20*ms, "top"), "d3": row(1, 0, 20*ms, "higher-order"),
		"d4": row(1, 0, 4*ms), "d5": row(1, 0, 100*ms),
		"d6": row(3, 0.8, 20*ms), "d7": row(4, 0.8, 20*ms), "d8": row(4, 0.4, 20*ms), "d9": nh,
		"d16": hammered(8, 20*ms), "d17": hammered(16, 20*ms),
		"d18": hammered(8, 100*ms), "d19": hammered(16, 100*ms),
	}
}

func (s Strategy) uses(technique string) bool { return !slices.Contains(s.Without, technique) }

func (s Strategy) classic() search.Classic {
	c := search.Classic{
		CoDistance:     s.CoDistance,
		K1:             s.K1,
		K2:             s.K2,
		TacticTime:     s.TacticTime,
		Measure:        Score1,
		HammerTheorems: s.HammerTheorems,
		HammerTime:     s.HammerTime,
	}
	if s.CoDistance == 2 {
		c.Measure = Score2
	}
	return c
}

// maxExploration leaves next to nothing to the model.
const maxExploration = 10

// retired are techniques that there are no more. Settings may still do without them.
var retired = []string{"second", "value", "timing"}

// Check says what is wrong with a strategy, given the names of the feature classes.
func (s Strategy) Check(classes []string) error {
	techniques := append(generate.Techniques(), useRefute)
	for _, name := range s.Without {
		if !slices.Contains(slices.Concat(classes, techniques, retired), name) {
			return fmt.Errorf("without: %q is none of %v and %v", name, classes, techniques)
		}
	}
	switch {
	case s.Engine == HolyHammer:
	case s.Engine != Classic && s.Engine != Best:
		return fmt.Errorf("engine: %q is none of classic, best and holyhammer", s.Engine)
	case s.TacticTime < time.Millisecond/10:
		return errors.New(`tactic_time must be a time such as "20ms"`)
	case s.Exploration < 0 || s.Exploration > maxExploration:
		return fmt.Errorf("exploration must be from 0 to %d", maxExploration)
	case s.Engine == Best:
	case s.CoDistance < 1 || s.CoDistance > 5:
		return errors.New("codistance must be from 1 to 5")
	case s.CoDistance >= 3 && (s.K1 <= 0 || s.K1 > 1 || s.K2 <= 0 || s.K2 > 1):
		return errors.New("k1 and k2 must be above 0 and at most 1")
	case s.Preselect < 1 || s.HammerTheorems < 0:
		return errors.New("preselect must be positive, and hammer_theorems not negative")
	case s.HammerTheorems > 0 && s.HammerTime < time.Millisecond/10:
		return errors.New(`hammer_time must be a time such as "100ms"`)
	}
	return nil
}
