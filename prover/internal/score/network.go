package score

// The sizes of a network.
const (
	width   = 32 // of its hidden layer
	outputs = 4
)

// row is what one feature adds to the hidden layer, and then straight to the outputs.
type row [width + outputs]float32

// Sum is the rows of some features, weighted and added up. The features of a goal are summed once,
// and each move adds its own to that.
type Sum row

// output is what a network makes of a sum.
type output [outputs]float32

// network has one hidden layer of rectified units.
type network struct {
	rows []*row // by feature; nil for one with no weights
	top  [width]output
	seen map[Feature]int // in how many examples
}

func (n *network) row(f Feature) *row {
	if int(f) < len(n.rows) {
		return n.rows[f]
	}
	return nil
}

func (n *network) set(f Feature, r *row) {
	for len(n.rows) <= int(f) {
		n.rows = append(n.rows, nil)
	}
	n.rows[f] = r
}

// doubt is the chance that is granted to a move, or to a goal that it has left, beyond the fitted one.
// Its way is its first feature. By the rule of succession, one that has seldom been tried may serve
// more often than it has so far, and without this it would never be tried again.
func (n *network) doubt(move Vector) float32 {
	if len(move) == 0 || n.seen == nil {
		return 0
	}
	return 1 / float32(n.seen[move[0].Feature]+fewest)
}

func (n *network) add(sum *Sum, v Vector) {
	for _, value := range v {
		if r := n.row(value.Feature); r != nil {
			for i, weight := range r {
				sum[i] += value.X * weight
			}
		}
	}
}

func (n *network) run(sum *Sum) output {
	out := output(sum[width:])
	for i, x := range sum[:width] {
		if x > 0 {
			for j, weight := range n.top[i] {
				out[j] += x * weight
			}
		}
	}
	return out
}

// direct adds features that change during a search. They bypass the hidden layer, which then need
// not be worked out again.
func (n *network) direct(out output, v Vector) output {
	for _, value := range v {
		if r := n.row(value.Feature); r != nil {
			for j := range out {
				out[j] += value.X * r[width+j]
			}
		}
	}
	return out
}
