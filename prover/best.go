package prover

var techniques []string

func searchBest(t *trials, goal Goal) *Proof {
	t.Strategy = Strategies()["sh"]
	return searchClassic(t, goal)
}

func (s Search) Suggest(_ any, goal Goal, count int) ([]*Proof, error) { return nil, nil }
