package evaluate

import (
	"context"
	"fmt"
	"os"
	"slices"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/holmake"
	"tacticd/prover"
)

// script is one that an evaluation has read.
type script struct {
	theory string
	path   string // empty if the theory was not found
	text   string
	stored []target
}

func readScript(path string) *script {
	text, _ := os.ReadFile(path) // the replay reports one that cannot be read
	s := &script{theory: holmake.TheoryOf(path), path: path, text: string(text)}
	s.stored = storedTheorems(s.text, settings.Search{})
	return s
}

// named returns the target for a theorem. Of two with one name, the later is the one that is kept.
func (s *script) named(theorem string) target {
	for _, t := range slices.Backward(s.stored) {
		if t.theorem == theorem {
			return t
		}
	}
	return target{theorem: theorem, proof: byName}
}

// chosen is a theorem of an evaluation.
type chosen struct {
	target
	script *script
}

// choose lists the theorems that the request asks for.
func (e *evaluation) choose(ctx context.Context) ([]chosen, error) {
	paths, err := e.Theories.Provided(ctx, e.request, e.emit)
	if err != nil {
		return nil, err
	}
	var theorems []chosen
	byTheory := map[string]*script{}
	for _, path := range paths {
		s := readScript(path)
		byTheory[s.theory] = s
		for _, t := range s.stored {
			theorems = append(theorems, chosen{t, s})
		}
	}
	if e.request.Choice.Only != nil {
		theorems = e.listed(byTheory)
	}
	return thin(sample(theorems, e.request.Choice.Sample), e.request.Choice), nil
}

// listed returns the theorems of --only. Theories on the command line narrow that list, and
// without any it may name theories that have not been read yet.
func (e *evaluation) listed(byTheory map[string]*script) (theorems []chosen) {
	for _, name := range e.request.Choice.Only {
		s := byTheory[name.Theory]
		if s == nil && len(e.request.Args) > 0 {
			continue
		}
		if s == nil {
			s = e.locate(name.Theory)
			byTheory[name.Theory] = s
		}
		theorems = append(theorems, chosen{s.named(name.Theorem), s})
	}
	return theorems
}

func (e *evaluation) locate(theory string) *script {
	path, err := e.Theories.Locate(e.request.Folder, theory)
	if err != nil || holmake.TheoryOf(path) != theory {
		return &script{theory: theory}
	}
	return readScript(path)
}

// sample cuts each script's theorems into so many equal runs, and keeps the middle one of each.
func sample(theorems []chosen, count int) (kept []chosen) {
	if count == 0 {
		return theorems
	}
	all, seen, taken := map[*script]int{}, map[*script]int{}, map[*script]int{}
	for _, c := range theorems {
		all[c.script]++
	}
	for _, c := range theorems {
		s := c.script
		if next := (2*taken[s] + 1) * all[s] / (2 * min(count, all[s])); seen[s] == next {
			kept = append(kept, c)
			taken[s]++
		}
		seen[s]++
	}
	return kept
}

// thin applies --every and --offset, and then --shard. A shard is a run of neighbours, so it needs
// few replays.
func thin[T any](theorems []T, choice api.Choice) (kept []T) {
	for i := choice.Offset; i < len(theorems); i += max(choice.Every, 1) {
		kept = append(kept, theorems[i])
	}
	if choice.Shards == 0 {
		return kept
	}
	shard := (choice.Shard + choice.Shards - 1) % choice.Shards
	return kept[shard*len(kept)/choice.Shards : (shard+1)*len(kept)/choice.Shards]
}

// evaluated reports whether a theorem has a row with the same settings that is no error.
func (e *evaluation) evaluated(c chosen) bool {
	predictor := c.options.Predictor().Name
	return slices.ContainsFunc(e.request.Done, func(row prover.Result) bool {
		return row.Status != prover.Error &&
			row.Theory == c.script.theory &&
			(row.Theorem == c.theorem || c.theorem == "") &&
			(row.Line == c.line || c.line == 0) &&
			row.Predictor == predictor &&
			row.HOL4 == e.Services.Version &&
			madeWith(row, c.options)
	})
}

func madeWith(row prover.Result, options settings.Search) bool {
	return row.Strategy == options.Name &&
		row.TimeLimit == options.Time.Seconds() &&
		row.AllowCheated == options.AllowCheated &&
		max(row.Workers, 1) == max(options.Workers, 1) &&
		row.Settings != nil &&
		// Printing makes no difference between an empty list and none, and nor does a result file.
		fmt.Sprint(*row.Settings) == fmt.Sprint(options.Strategy)
}
