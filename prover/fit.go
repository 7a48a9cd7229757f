package prover

import (
	"context"
	"fmt"
	"io"

	"tacticd/prover/internal/generate"
	"tacticd/prover/internal/weights"
)

// Fitter fits the weights by which the best engine ranks theorems and tactics, to people's proofs.
type Fitter struct{ examples generate.Examples }

// Observe notes the steps of a proof. The search has its past, and needs no runner.
func (f *Fitter) Observe(ctx context.Context, s Search, p *Proof) error {
	if f.examples == nil {
		f.examples = generate.Examples{}
	}
	setting := s.setting(ctx)
	f.examples.Observe(setting, p)
	return setting.Trials.Close()
}

// Fit returns the table of weights, and reports how well they rank.
func (f *Fitter) Fit(report io.Writer) string {
	const few, many = 8, 64
	var fitted []*weights.Model
	for _, old := range generate.Models() {
		choices := f.examples[old]
		m := old.Fit(choices)
		fitted = append(fitted, m)
		fmt.Fprintf(report, "%s: %d choices; among the first %d, %.1f%% (was %.1f%%); among %d, %.1f%%\n",
			m.Name, len(choices), few, 100*m.Recall(choices, few), 100*old.Recall(choices, few),
			many, 100*m.Recall(choices, many))
	}
	return weights.Table(fitted...)
}
