package past

import (
	"context"
	"slices"

	"tacticd/daemon/internal/store/archive"
	"tacticd/holmake/term"
	"tacticd/plugins/contract"
	"tacticd/plugins/host"
	"tacticd/prover"
	"tacticd/recorder"
)

// predictor answers for the searches at one place.
type predictor struct {
	*Past
	ctx      context.Context
	without  []recorder.Class
	features map[uint64][]uint32 // by goal
	ids      map[*string][]uint64
}

// maxRemembered bounds the memory of a long search.
const maxRemembered = 1 << 14

// Predictor returns one that leaves out the classes of feature that are among some names.
func (p *Past) Predictor(ctx context.Context, without []string) prover.Predictor {
	own := &predictor{Past: p, ctx: ctx, features: map[uint64][]uint32{}, ids: map[*string][]uint64{}}
	for class, name := range recorder.ClassNames {
		if slices.Contains(without, name) {
			own.without = append(own.without, recorder.Class(class))
		}
	}
	return own
}

func (p *predictor) query(q prover.Query) host.Query {
	features, ok := p.features[q.Goal.Hash()]
	if !ok {
		features = slices.DeleteFunc(p.extractor.Features(q.Goal), func(feature uint32) bool {
			return slices.Contains(p.without, recorder.ClassOf(feature))
		})
		if len(p.features) == maxRemembered {
			clear(p.features)
		}
		p.features[q.Goal.Hash()] = features
	}
	query := host.Query{
		Context: p.ctx,
		Limit:   q.Limit,
		Measure: contract.Query_Measure(q.Measure),
		Goal: func(wants *contract.Description) *contract.Goal {
			return archive.Goal(recorder.Goal{Goal: q.Goal, Features: features}, wants)
		},
	}
	if len(q.Among) > 0 {
		if p.ids[&q.Among[0]] == nil { // a search passes the same list again and again
			for _, text := range q.Among {
				p.ids[&q.Among[0]] = append(p.ids[&q.Among[0]], contract.ID(text))
			}
		}
		query.Among = p.ids[&q.Among[0]]
	}
	return query
}

// Tactics implements prover.Predictor.
func (p *predictor) Tactics(q prover.Query) ([]prover.Ranked, error) {
	return archive.Ranked(p.Model.Tactics(p.query(q)))
}

// Theorems implements prover.Predictor.
func (p *predictor) Theorems(q prover.Query) ([]prover.Ranked, error) {
	return archive.Ranked(p.Model.Theorems(p.query(q)))
}

// Value implements prover.Predictor.
func (p *predictor) Value(goal term.Goal) (float64, error) {
	value, err := p.Model.Value(p.query(prover.Query{Goal: goal}))
	return float64(value), err
}
