package score

import (
	"math"
	"math/rand/v2"
)

// example is what one move or goal teaches. It passed the levels from first up to last, and there
// it ended, or was stopped some part of the way through.
type example struct {
	features    []Vector
	history     Vector
	levels      *[Levels]Feature
	first, last int
	ended       bool
	part        float32 // of the last level that it passed, if it did not end
	serves      float32 // from 0 to 1, if it ended; negative for a goal
	weight      float32
}

// The settings of the descent, which is Adagrad's.
const (
	hiddenStep = 0.03
	directStep = 0.07 // for the weights that lead straight to an output
	decay      = 2e-3 // of a feature's weights at each use, relative to the gradient
	spread     = 0.1  // of the first weights
)

// inertia is the squared gradient that each example behind a weight counts as, when fitting goes on from it.
const inertia = 0.0005

// learner fits a network.
type learner struct {
	*network
	squares network // the sums of the squared gradients
	random  *rand.Rand
}

// newLearner starts from the weights of another network, if that has any.
func newLearner(n, before *network, seed uint64) *learner {
	l := &learner{network: n, random: rand.New(rand.NewPCG(seed, 0))}
	n.top, n.seen = before.top, map[Feature]int{}
	for f, seen := range before.seen {
		weights, squares := *before.rows[f], row{}
		for i := range squares {
			squares[i] = inertia * float32(seen)
		}
		n.set(f, &weights)
		l.squares.set(f, &squares)
		n.seen[f] = seen
	}
	topSquare := inertia * float32(before.examples())
	for i := range n.top {
		for j := range n.top[i] {
			if l.squares.top[i][j] = topSquare; len(before.seen) == 0 {
				n.top[i][j] = l.small()
			}
		}
	}
	return l
}

// examples says about how many a network was fitted to.
func (n *network) examples() (most int) {
	for _, seen := range n.seen {
		most = max(most, seen)
	}
	return most
}

func (l *learner) small() float32 { return float32(spread * l.random.NormFloat64()) }

// fewest is how many examples must have a feature. The weights of a rarer one would be noise.
const fewest = 20

// admit gives weights to the features that enough examples have.
func (l *learner) admit(examples []example) {
	counts, isHidden := map[Feature]int{}, map[Feature]bool{}
	for _, e := range examples {
		for _, v := range e.features {
			for _, value := range v {
				counts[value.Feature]++
				isHidden[value.Feature] = true
			}
		}
		for _, value := range e.history {
			counts[value.Feature]++
		}
		for _, level := range e.levels[e.first : e.last+1] {
			counts[level]++
		}
	}
	for f := range Feature(len(registry.names)) {
		if l.row(f) != nil {
			l.seen[f] += counts[f]
			continue
		} else if counts[f] < fewest {
			continue
		}
		r := &row{}
		for i := 0; isHidden[f] && i < width; i++ {
			r[i] = l.small() / 2
		}
		l.set(f, r)
		l.seen[f] = counts[f]
		l.squares.set(f, &row{})
	}
}

func descend(weight, square *float32, gradient, stepSize float32) {
	const floor = 1e-2 // keeps the first steps of a rare feature small
	*square += gradient * gradient
	*weight -= stepSize * gradient / float32(math.Sqrt(float64(*square+floor)))
}

// losses are the negative log-likelihoods of some examples, for each pair of outputs.
type losses [outputs]float64

// judge adds an example's loss, and calls blame with the gradient at each of its levels.
func (n *network) judge(e *example, sum *Sum, loss *losses, blame func(pair, level int, gradient float32)) {
	for _, v := range e.features {
		n.add(sum, v)
	}
	out := n.direct(n.run(sum), e.history)
	compare := func(pair, level int, target, weight float32) {
		const sure = 1e-7
		p := min(max(chance(n.odds(out, e.levels, pair, level)), sure), 1-sure)
		loss[pair] -= float64(weight) * (float64(target)*math.Log(p) + float64(1-target)*math.Log(1-p))
		blame(pair, level, weight*(float32(p)-target))
	}
	for level := e.first; level < e.last; level++ {
		compare(ends, level, 0, e.weight)
	}
	if !e.ended {
		compare(ends, e.last, 0, e.weight*e.part)
		return
	}
	compare(ends, e.last, 1, e.weight)
	if e.serves >= 0 {
		// Few moves serve, and telling those apart matters more than the times of the others.
		const emphasis = 4
		compare(serves, e.last, e.serves, emphasis*e.weight)
	}
}

func (l *learner) learn(e *example, loss *losses) {
	var sum Sum
	var gradient row
	outer := gradient[width:]
	l.judge(e, &sum, loss, func(pair, level int, g float32) {
		outer[pair] += g
		outer[pair+1] += g * tilt(level)
		if r := l.row(e.levels[level]); r != nil {
			descend(&r[width+pair], &l.squares.rows[e.levels[level]][width+pair], g, directStep)
		}
	})
	active := make([]int, 0, len(gradient))
	for i, x := range sum[:width] {
		if x <= 0 {
			continue
		}
		active = append(active, i)
		for j, g := range outer {
			gradient[i] += g * l.top[i][j]
			descend(&l.top[i][j], &l.squares.top[i][j], g*x, hiddenStep)
		}
	}
	for j := range outputs {
		active = append(active, width+j)
	}
	update := func(v Vector, parts []int) {
		for _, value := range v {
			r := l.row(value.Feature)
			for i := 0; r != nil && i < len(parts); i++ {
				part, step := parts[i], float32(hiddenStep)
				if part >= width {
					step = directStep
				}
				descend(&r[part], &l.squares.rows[value.Feature][part], value.X*gradient[part]+decay*r[part], step)
			}
		}
	}
	for _, v := range e.features {
		update(v, active)
	}
	update(e.history, active[len(active)-outputs:])
}

// fit goes through the examples some times, each in another order.
func (l *learner) fit(examples []example, passes int) {
	l.admit(examples)
	for range passes {
		var loss losses
		for _, i := range l.random.Perm(len(examples)) {
			l.learn(&examples[i], &loss)
		}
	}
}

// loss returns the mean losses of some examples.
func (n *network) loss(examples []example) (mean losses) {
	total := 0.0
	for i := range examples {
		n.judge(&examples[i], &Sum{}, &mean, func(int, int, float32) {})
		total += float64(examples[i].weight)
	}
	for i := range mean {
		mean[i] /= total
	}
	return mean
}
