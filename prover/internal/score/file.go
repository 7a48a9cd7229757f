package score

import (
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
)

//go:embed model.tsv
var shipped string

// Shipped returns the model that is in the binary.
var Shipped = sync.OnceValue(func() *Model {
	m, err := Parse(shipped)
	if err != nil {
		panic(err) // a test reads the same file
	}
	return m
})

// unit names the rows that lead from a hidden unit to the outputs.
const unit = "#"

func (m *Model) networks() map[string]*network {
	return map[string]*network{"move": &m.moves, "goal": &m.goals, "branch": &m.branches, "outline": &m.outlines}
}

// Parse reads what String writes.
func Parse(text string) (*Model, error) {
	m := &Model{}
	networks := m.networks()
	for i, line := range strings.Split(text, "\n") {
		if line == "" || line[0] == '#' {
			continue
		}
		fields := strings.Split(line, "\t")
		if len(fields) != 4 || networks[fields[0]] == nil {
			return nil, fmt.Errorf("model.tsv:%d: want a network, a feature, its count and its weights", i+1)
		}
		if err := networks[fields[0]].read(fields[1], fields[2], strings.Fields(fields[3])); err != nil {
			return nil, fmt.Errorf("model.tsv:%d: %w", i+1, err)
		}
	}
	return m, nil
}

// thousandths is the unit of the weights in the file.
const thousandths = 1000

func (n *network) read(name, count string, numbers []string) error {
	seen, err := strconv.ParseUint(count, 10, 31)
	if err != nil {
		return err
	}
	var weights []float32
	for _, number := range numbers {
		weight, err := strconv.Atoi(number)
		if err != nil {
			return err
		}
		weights = append(weights, float32(weight)/thousandths)
	}
	index, err := strconv.Atoi(strings.TrimPrefix(name, unit))
	switch isUnit := strings.HasPrefix(name, unit); {
	case isUnit && err == nil && index >= 0 && index < width && len(weights) == outputs:
		n.top[index] = output(weights)
	case !isUnit && len(weights) == len(row{}):
		n.set(Named(name), (*row)(weights))
		if n.seen == nil {
			n.seen = map[Feature]int{}
		}
		n.seen[Named(name)] = int(seen)
	default:
		return fmt.Errorf("%q has %d weights, which do not fit", name, len(weights))
	}
	return nil
}

// String writes the model as a table.
func (m *Model) String() string {
	var lines []string
	for name, n := range m.networks() {
		add := func(feature string, seen int, weights []float32) {
			numbers := make([]string, len(weights))
			for i, weight := range weights {
				numbers[i] = strconv.Itoa(int(weight * thousandths))
			}
			lines = append(lines, fmt.Sprintf("%s\t%s\t%d\t%s\n", name, feature, seen, strings.Join(numbers, " ")))
		}
		for f, r := range n.rows {
			if r != nil {
				add(Feature(f).String(), n.seen[Feature(f)], r[:])
			}
		}
		for i := range n.top {
			add(unit+strconv.Itoa(i), 0, n.top[i][:])
		}
	}
	slices.Sort(lines)
	return "# Written by prover/internal/score/fit: network, feature, examples, weights in thousandths.\n" +
		strings.Join(lines, "")
}
