package fingerprint

import (
	"cmp"
	"maps"
	"os"
	"slices"
	"strings"
	"time"
)

// Kind is what a run has learned of an input.
type Kind uint8

// The kinds.
const (
	Presence Kind = iota // of a file or a folder
	Content              // of a file
	Entries              // of a folder
	Variable             // of the environment
	Stamp                // of a file: its size and times; of anything else, its presence
)

// Input is something outside a script's text that its run has used.
type Input struct {
	Kind Kind
	Name string // a path, or a variable
}

// Inputs holds the state in which each was found.
type Inputs map[Input]Sum

// unsteady is the state of an input that may have changed while it was used. It never holds.
var unsteady = Sum{}.With("unsteady")

func (in Input) state(env []string) Sum {
	switch in.Kind {
	case Presence:
		return presence(in.Name)
	case Content:
		return content(in.Name, maxHashed)
	case Entries:
		return entries(in.Name)
	case Stamp:
		if now, isFile := stampOf(in.Name); isFile {
			return now.sum()
		}
		return presence(in.Name)
	}
	for _, setting := range slices.Backward(env) {
		if strings.HasPrefix(setting, in.Name+"=") {
			return Sum{}.With(setting)
		}
	}
	return Sum{}
}

// Files returns the contents of some files as they were at a time, which was just now.
func Files(paths []string, at time.Time) Inputs {
	inputs := Inputs{}
	for _, path := range paths {
		inputs[Input{Content, path}] = contentAt(path, at, maxHashed)
	}
	return inputs
}

// Changed returns the name of an input that is no longer as it was found, or "" if they all hold.
func (inputs Inputs) Changed(env []string) string {
	for in, state := range inputs {
		if in.state(env) != state {
			return in.Name
		}
	}
	return ""
}

// Rewritten is Changed for the contents of files alone, which no other process changes in passing.
func (inputs Inputs) Rewritten() string {
	files := maps.Clone(inputs)
	maps.DeleteFunc(files, func(in Input, _ Sum) bool { return in.Kind != Content })
	return files.Changed(nil)
}

// Add takes in more inputs. One that has been found in two states never holds again.
func (inputs Inputs) Add(more Inputs) {
	for in, state := range more {
		inputs.add(in, state)
	}
}

func (inputs Inputs) add(in Input, state Sum) {
	if old, known := inputs[in]; known && old != state {
		state = unsteady
	}
	inputs[in] = state
}

// Sum is the same for the same inputs in the same states.
func (inputs Inputs) Sum() (sum Sum) {
	for _, in := range slices.SortedFunc(maps.Keys(inputs), func(a, b Input) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Kind, b.Kind))
	}) {
		state := inputs[in]
		sum = sum.With(in.Kind, in.Name, string(state[:]))
	}
	return sum
}

func presence(path string) Sum {
	info, err := os.Stat(path)
	if err != nil {
		return Sum{}
	}
	return Sum{}.With(info.IsDir())
}

func entries(folder string) Sum {
	list, err := os.ReadDir(folder)
	if err != nil {
		return Sum{}
	}
	var names []string
	for _, entry := range list {
		names = append(names, entry.Name())
	}
	return Sum{}.With(strings.Join(names, "/"))
}
