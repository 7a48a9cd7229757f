package generate

import "slices"

// The techniques, which a strategy can do without. Settings have these names.
const (
	useRecorded   = "recorded"   // recorded tactics as they are
	useUsage      = "habits"     // ranking them by more than the predictor's score
	useHoles      = "holes"      // recorded tactics with predicted theorems in place of theirs
	useArguments  = "arguments"  // the goal's variables, and its induction theorems, as arguments
	useRepertoire = "repertoire" // standard tactics
	useMetis      = "metis"
	useFurther    = "further" // more premises and recorded tactics, for a goal that resists
	useChains     = "chains"  // conditional theorems, by which of their conditions are assumed
	useBridges    = "bridges" // stated equations, after which such a theorem fits
	useForms      = "forms"   // the one constructor that the assumptions leave for a term
	useLayers     = "layers"  // unfolding all that the script has defined without cases
	useRuns       = "runs"    // tactics that the script repeats one after the other, as one move
	useAnalogy    = "analogy" // following the proofs of like goals
	usePruning    = "prune"   // dropping the goals that a test refutes
	useFeatures   = "signs"   // premise selection by more than the likeness of statements

	useDefinitions  = "definitions" // unfolding those that the goal needs; the rest below build on it
	useRecursion    = "recursion"
	useSplitting    = "splitting"
	useInstances    = "instances"
	useGeneralising = "generalising"
	useWitnesses    = "witnesses" // and measures
	useLemmas       = "lemmas"
)

// Techniques returns their names.
func Techniques() []string {
	return []string{
		useRecorded, useUsage, useHoles, useArguments, useRepertoire, useMetis, useFeatures, useFurther,
		useChains, useBridges, useForms, useLayers, useRuns, useAnalogy, usePruning,
		useDefinitions, useRecursion, useSplitting, useInstances, useGeneralising, useWitnesses, useLemmas,
	}
}

func (s *Setting) uses(techniques ...string) bool {
	return !slices.ContainsFunc(techniques, func(name string) bool { return slices.Contains(s.Without, name) })
}
