// Package tape records what the real HOL4 answers during the replay of a
// script, and plays that back where there is no HOL4. It runs no tactic: one
// that is not on the tape fails.
package tape

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"

	"tacticd/holmake"
	"tacticd/holmake/term"
)

// Tape is one replay. Goals are written in the notation of package term.
type Tape struct {
	Theory      string
	Digest      string // of the script
	Fixities    []holmake.Fixity
	Ancestors   []string // those that are on a tape too
	Members     []holmake.Member
	Events      []event
	Runs        []run
	Definitions string
}

// event is an event of package holmake, without its goals, which follow in the order in which they stood.
type event struct {
	Kind  string
	Value json.RawMessage
	Goals []string `json:",omitempty"`
}

type run struct {
	Stop    int // the number of events before it
	Goal    string
	Tactic  string
	Verdict holmake.Verdict
	Left    []string `json:",omitempty"`
}

// Marshal writes tapes, one to a line.
func Marshal(tapes []*Tape) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	for _, t := range tapes {
		if err := encoder.Encode(t); err != nil {
			return nil, err
		}
	}
	return out.Bytes(), nil
}

// Unmarshal reads what Marshal wrote.
func Unmarshal(data []byte) (tapes []*Tape, err error) {
	for decoder := json.NewDecoder(bytes.NewReader(data)); decoder.More() && err == nil; {
		tapes = append(tapes, &Tape{})
		err = decoder.Decode(tapes[len(tapes)-1])
	}
	return tapes, err
}

var kinds = func() map[string]reflect.Type {
	table := map[string]reflect.Type{}
	for _, e := range []holmake.Event{
		holmake.Before{}, holmake.Hole{}, holmake.Proved{}, holmake.Failed{}, holmake.Theorem{}, holmake.Deleted{},
		holmake.Bound{}, holmake.Printed{}, holmake.End{},
	} {
		table[reflect.TypeOf(e).Name()] = reflect.TypeOf(e)
	}
	return table
}()

// mapGoals returns a deep copy of a value with each goal replaced. It leaves
// out dependencies, which would tell of HOL4's library.
func mapGoals(v reflect.Value, replace func(term.Goal) term.Goal) reflect.Value {
	if goal, ok := v.Interface().(term.Goal); ok {
		return reflect.ValueOf(replace(goal))
	}
	twin := reflect.New(v.Type()).Elem()
	switch {
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).Name != "Dependencies" {
				twin.Field(i).Set(mapGoals(v.Field(i), replace))
			}
		}
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			twin.Set(reflect.Append(twin, mapGoals(v.Index(i), replace)))
		}
	case v.Kind() == reflect.Pointer && !v.IsNil():
		twin.Set(reflect.New(v.Type().Elem()))
		twin.Elem().Set(mapGoals(v.Elem(), replace))
	default:
		twin.Set(v)
	}
	return twin
}

func encodeEvent(e holmake.Event, encoder *term.Encoder) (taped event, err error) {
	taped.Kind = reflect.TypeOf(e).Name()
	taped.Value, err = json.Marshal(mapGoals(reflect.ValueOf(e), func(goal term.Goal) term.Goal {
		taped.Goals = append(taped.Goals, encoder.Goal(goal))
		return term.Goal{}
	}).Interface())
	return taped, err
}

func (e event) decode(decoder *term.Decoder) (holmake.Event, error) {
	kind, ok := kinds[e.Kind]
	if !ok {
		return nil, fmt.Errorf("the tape has an event of kind %q", e.Kind)
	}
	value := reflect.New(kind)
	err := json.Unmarshal(e.Value, value.Interface())
	return mapGoals(value.Elem(), func(term.Goal) (goal term.Goal) {
		if err == nil && len(e.Goals) > 0 {
			goal, err = decoder.Goal(e.Goals[0])
			e.Goals = e.Goals[1:]
		}
		return goal
	}).Interface(), err
}

// held returns the goals that an event gives the first handles to.
func held(e holmake.Event) []term.Goal {
	switch e := e.(type) {
	case holmake.Before:
		return []term.Goal{e.Goal}
	case holmake.Hole:
		return []term.Goal{e.Goal}
	}
	return nil
}

func textOf(asked holmake.Run) string {
	text := asked.Text
	for _, th := range asked.Theorems {
		text += " " + th.Text
	}
	return text
}
