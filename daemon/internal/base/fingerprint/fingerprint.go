// Package fingerprint identifies the world that an answer rests on: the way that Holmake runs a
// script, the text above the place, and the state of every file and variable that the run has used.
// What is remembered is filed under a Sum of the first two, with Inputs for the rest, and is not
// used once those no longer hold.
package fingerprint

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"tacticd/holmake"
)

// Sum stands for some facts.
type Sum [16]byte

// With returns the sum of these facts and some more.
func (s Sum) With(facts ...any) Sum {
	hash := sha256.New()
	hash.Write(s[:])
	for _, fact := range facts {
		text := fmt.Sprint(fact)
		fmt.Fprintf(hash, "%d:%s", len(text), text)
	}
	return Sum(hash.Sum(nil))
}

// Start sums up how a script's process is started, with more modules than the plan's and in some
// environment. With the text that has run, that names a state of HOL4. The rest is in its Inputs.
func Start(plan holmake.Plan, more, env []string) Sum {
	env = slices.DeleteFunc(slices.Clone(env), func(setting string) bool {
		return !strings.HasPrefix(setting, "HOL_") && !strings.HasPrefix(setting, "POLY_CLINE_OPTIONS=")
	})
	slices.Sort(env)
	return Sum{}.With(plan.Script, plan.Heap, plan.Loads, plan.Variables, plan.StepTime, more, env)
}
