package prover

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"tacticd/prover/internal/table"
)

// Result is one line of a result file.
type Result struct {
	Theory       string  `json:"theory"`
	Theorem      string  `json:"theorem"`
	File         string  `json:"file"`
	Line         int     `json:"line"`
	Status       Status  `json:"status"`
	Proof        string  `json:"proof"`
	Seconds      float64 `json:"seconds"`
	Steps        int     `json:"steps"`
	Nodes        int     `json:"nodes"`
	TacticsTried int     `json:"tactics_tried"`
	Strategy     string  `json:"strategy"`
	Predictor    string  `json:"predictor"`

	Column            int       `json:"column,omitempty"`
	Error             string    `json:"error,omitempty"`
	PredictionSeconds float64   `json:"prediction_seconds"`
	TacticSeconds     float64   `json:"tactic_seconds"`
	TimeLimit         float64   `json:"time_limit"`
	Settings          *Strategy `json:"settings,omitempty"`
	HOL4              string    `json:"hol4"`
	AllowCheated      bool      `json:"allow_cheated,omitempty"`
	// Axioms names those beyond HOL4's own that the proof rests on. It is a pointer so that results
	// can be compared.
	Axioms *[]string `json:"axioms,omitempty"`
	// Counterexample maps the names of variables to terms, if the goal is false. It is a pointer too.
	Counterexample *map[string]string `json:"counterexample,omitempty"`
	// Outline is the text of a partial proof, with cheat at the cases that it leaves.
	Outline string `json:"outline,omitempty"`
	Workers int    `json:"workers"` // that have shared the search
}

// Name names a theorem.
type Name struct{ Theory, Theorem string }

// bareColumns are those of a table with no header.
var bareColumns = []string{"theory", "theorem", "status", "seconds"}

// ReadNames reads theories and theorems from a result file, or from a table: by its header, or else
// from its first two columns.
func ReadNames(r io.Reader, file string) (names []Name, err error) {
	seen := map[Name]bool{}
	err = table.Read(r, file, bareColumns, func(row table.Row) error {
		name := Name{row.Cells["theory"], row.Cells["theorem"]}
		if row.JSON != "" {
			if err := row.Decode(&name); err != nil {
				return err
			}
		}
		if name.Theory == "" || name.Theorem == "" {
			return errors.New("want a theory and a theorem separated by a tab, a comma or a semicolon")
		}
		if !seen[name] {
			seen[name] = true
			names = append(names, name)
		}
		return nil
	})
	return names, err
}

// ReadResults reads a result file, or a table: by its header, or else of theory, theorem, status and seconds.
func ReadResults(r io.Reader, file string) (results []Result, err error) {
	err = table.Read(r, file, bareColumns, func(row table.Row) error {
		for _, column := range bareColumns {
			if row.JSON != "" {
				break
			}
			row.Cells[column] = cmp.Or(row.Cells[column], row.Cells["peer_"+column]) // as the tuning list has it
			if row.Cells[column] == "" {
				return fmt.Errorf("no %s: want a JSON object, or theory, theorem, status and seconds", column)
			}
		}
		var result Result
		if err := row.Decode(&result); err != nil {
			return err
		}
		if result.Theory == "" || result.Status == "" {
			return errors.New("a result has no theory or no status")
		}
		result.Status = Status(strings.ToLower(string(result.Status)))
		if statuses := []Status{Proved, Timeout, Saturated, Error}; !slices.Contains(statuses, result.Status) {
			return fmt.Errorf("the status %q is none of %v", result.Status, statuses)
		}
		results = append(results, result)
		return nil
	})
	return results, err
}
