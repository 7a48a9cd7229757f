package score

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"sync"
)

// Feature is a named number about a move or a goal. A name that the model does not know has no
// weight until the model is fitted again.
type Feature int32

var registry = struct {
	sync.RWMutex
	byName map[string]Feature
	names  []string
}{byName: map[string]Feature{}}

// Named returns the feature of a name.
func Named(name string) Feature {
	registry.RLock()
	f, known := registry.byName[name]
	registry.RUnlock()
	if known {
		return f
	}
	registry.Lock()
	defer registry.Unlock()
	if f, known = registry.byName[name]; !known {
		f = Feature(len(registry.names))
		registry.byName[name] = f
		registry.names = append(registry.names, name)
	}
	return f
}

func (f Feature) String() string {
	registry.RLock()
	defer registry.RUnlock()
	return registry.names[f]
}

// Value is a feature with its value, which should be within a few units of zero.
type Value struct {
	Feature Feature
	X       float32
}

// Is returns a value. A ratio that has none counts as zero.
func Is(name string, x float64) Value {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return Value{}
	}
	return Value{Named(name), float32(x)}
}

// Count returns the logarithm of a count, or of a rank from 0, since the first few matter most.
func Count(name string, n int) Value { return Is(name, math.Log1p(float64(n))) }

// Flag returns 1 or 0.
func Flag(name string, holds bool) Value {
	if !holds {
		return Value{}
	}
	return Is(name, 1)
}

// Vector lists the features that are not zero.
type Vector []Value

// With returns the vector with more values, which it may append in place.
func (v Vector) With(values ...Value) Vector {
	for _, value := range values {
		if value.X != 0 {
			v = append(v, value)
		}
	}
	return v
}

// of returns the value of a feature.
func (v Vector) of(f Feature) float32 {
	if i := slices.IndexFunc(v, func(value Value) bool { return value.Feature == f }); i >= 0 {
		return v[i].X
	}
	return 0
}

// Union returns a new vector with the features of both, and the first one's value where they differ.
func (v Vector) Union(other Vector) Vector {
	union := slices.Clone(v)
	for _, value := range other {
		if !slices.ContainsFunc(v, func(own Value) bool { return own.Feature == value.Feature }) {
			union = append(union, value)
		}
	}
	return union
}

// MarshalJSON writes an object with a number for each name.
func (v Vector) MarshalJSON() ([]byte, error) {
	const digits = 3
	text := []byte{'{'}
	for i, value := range v {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(strconv.AppendQuote(text, value.Feature.String()), ':')
		text = strconv.AppendFloat(text, float64(value.X), 'g', digits, 32)
	}
	return append(text, '}'), nil
}

// UnmarshalJSON reads such an object.
func (v *Vector) UnmarshalJSON(text []byte) error {
	var byName map[string]float32
	if err := json.Unmarshal(text, &byName); err != nil {
		return err
	}
	*v = make(Vector, 0, len(byName))
	for name, x := range byName {
		*v = append(*v, Value{Named(name), x})
	}
	slices.SortFunc(*v, func(a, b Value) int { return int(a.Feature - b.Feature) })
	return nil
}
