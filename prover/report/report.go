// Package report turns the results of evaluations into tables and plots.
package report

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tacticd/prover"
)

// Report compares runs. A run is all the rows with one strategy, predictor, time limit and
// number of workers, from whichever files; rows without a strategy go by their file's name.
type Report struct {
	runs     []*run
	theorems []theorem // in the order first met
}

// theorem identifies a theorem across runs. A script may use a name more than once.
type theorem struct {
	prover.Name
	repeat int
}

type run struct {
	strategy, predictor string
	limit               float64
	workers             int
	label               string
	rows                map[theorem]prover.Result
}

// Read reads result files, shards of them, or tables of theory, theorem, status and seconds.
func Read(files ...string) (*Report, error) {
	r := &Report{}
	lines := map[prover.Name][]int{}
	for _, file := range files {
		results, err := readFile(file)
		if err != nil {
			return nil, err
		}
		for _, result := range results {
			th := theorem{Name: prover.Name{Theory: result.Theory, Theorem: result.Theorem}}
			if result.Line != 0 && !slices.Contains(lines[th.Name], result.Line) {
				lines[th.Name] = append(lines[th.Name], result.Line)
			}
			th.repeat = max(slices.Index(lines[th.Name], result.Line), 0)
			if !slices.ContainsFunc(r.runs, func(other *run) bool { _, ok := other.rows[th]; return ok }) {
				r.theorems = append(r.theorems, th)
			}
			r.runOf(result, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))).rows[th] = result
		}
	}
	if len(r.runs) == 0 {
		return nil, fmt.Errorf("no results in %s", strings.Join(files, ", "))
	}
	r.label()
	return r, nil
}

func readFile(name string) ([]prover.Result, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return prover.ReadResults(file, name)
}

func (r *Report) runOf(result prover.Result, file string) *run {
	wanted := &run{strategy: cmp.Or(result.Strategy, file), predictor: result.Predictor, limit: result.TimeLimit}
	wanted.workers = max(result.Workers, 1)
	for _, known := range r.runs {
		if known.strategy == wanted.strategy && known.predictor == wanted.predictor && known.limit == wanted.limit &&
			known.workers == wanted.workers {
			return known
		}
	}
	wanted.rows, r.runs = map[theorem]prover.Result{}, append(r.runs, wanted)
	return wanted
}

// label names each run by its strategy, and by whatever else tells it from the others.
func (r *Report) label() {
	for _, a := range r.runs {
		a.label = a.strategy
		if slices.ContainsFunc(
			r.runs,
			func(b *run) bool { return b.strategy == a.strategy && b.predictor != a.predictor },
		) {
			a.label += "/" + a.predictor
		}
		if slices.ContainsFunc(r.runs, func(b *run) bool { return b.strategy == a.strategy && b.limit != a.limit }) {
			a.label += fmt.Sprintf("@%gs", a.limit)
		}
		if a.workers > 1 {
			a.label += fmt.Sprintf("×%d", a.workers)
		}
	}
}

func (a *run) proves(th theorem) bool { return a.rows[th].Status == prover.Proved }

// gather returns a sorted figure for each row that is proved, or for each failed search.
func (a *run) gather(proved bool, figure func(prover.Result) float64) (values []float64) {
	for _, row := range a.rows {
		if row.Status != prover.Error && (row.Status == prover.Proved) == proved {
			values = append(values, figure(row))
		}
	}
	slices.Sort(values)
	return values
}

func seconds(r prover.Result) float64 { return r.Seconds }
func steps(r prover.Result) float64   { return float64(r.Steps) }
func nodes(r prover.Result) float64   { return float64(r.Nodes) }

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

const none = "–"

func mean(values []float64, format string) string {
	if sum(values) == 0 {
		return none
	}
	return fmt.Sprintf(format, sum(values)/float64(len(values)))
}

func median(values []float64) string {
	if len(values) == 0 {
		return none
	}
	return fmt.Sprintf("%.2f s", (values[(len(values)-1)/2]+values[len(values)/2])/2)
}

func percent(part, whole float64) string {
	if whole == 0 {
		return none
	}
	return fmt.Sprintf("%.1f%%", 100*part/whole)
}

// table is a title, a row of headings and rows of cells.
type table struct {
	Title string
	Head  []string
	Rows  [][]string
}

func (r *Report) tables() []table {
	tables := []table{r.summary()}
	if len(r.runs) > 1 {
		tables = append(tables, r.paired(), r.unique())
	}
	if effort := r.effort(); len(effort.Rows) > 0 {
		tables = append(tables, effort)
	}
	return append(tables, r.byTheory())
}

func (r *Report) summary() table {
	t := table{Title: "Solved", Head: []string{
		"run", "limit", "theorems", "solved", "rate", "within 1 s", "errors", "median time", "mean time", "proof size",
	}}
	for _, a := range r.runs {
		times, limit := a.gather(true, seconds), none
		if a.limit > 0 {
			limit = fmt.Sprintf("%g s", a.limit)
		}
		quick, _ := slices.BinarySearch(times, 1.0000001)
		t.Rows = append(t.Rows, []string{
			a.label, limit, fmt.Sprint(len(a.rows)), fmt.Sprint(len(times)), percent(float64(len(times)), float64(len(a.rows))),
			percent(
				float64(quick),
				float64(len(a.rows)),
			), fmt.Sprint(len(a.rows) - len(times) - len(a.gather(false, seconds))),
			median(times), mean(times, "%.2f s"), mean(a.gather(true, steps), "%.2f"),
		})
	}
	return t
}

func (r *Report) unique() table {
	t := table{
		Title: "U(X): theorems that a run solves, and that X tried and does not solve",
		Head:  []string{"run"},
	}
	for _, a := range r.runs {
		t.Head = append(t.Head, "U("+a.label+")")
		row := []string{a.label}
		for _, x := range r.runs {
			count := 0
			for th := range x.rows {
				if a.proves(th) && !x.proves(th) {
					count++
				}
			}
			row = append(row, fmt.Sprint(count))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (r *Report) effort() table {
	t := table{Title: "Failing searches, and where their time went", Head: []string{
		"run", "searches", "nodes", "tactics tried", "in tactics", "prediction", "bookkeeping",
	}}
	for _, a := range r.runs {
		total := sum(a.gather(false, seconds))
		tactics := sum(a.gather(false, func(r prover.Result) float64 { return r.TacticSeconds }))
		prediction := sum(a.gather(false, func(r prover.Result) float64 { return r.PredictionSeconds }))
		if tried := a.gather(false, func(r prover.Result) float64 { return float64(r.TacticsTried) }); sum(
			tried,
		) > 0 {
			t.Rows = append(t.Rows, []string{
				a.label, fmt.Sprint(len(tried)), mean(a.gather(false, nodes), "%.0f"), mean(tried, "%.0f"),
				percent(tactics, total), percent(prediction, total), percent(max(total-tactics-prediction, 0), total),
			})
		}
	}
	return t
}

func (r *Report) byTheory() table {
	t, theories := table{Title: "Rate by theory", Head: []string{"theory", "theorems"}}, map[string][]theorem{}
	for _, th := range r.theorems {
		theories[th.Theory] = append(theories[th.Theory], th)
	}
	for _, a := range r.runs {
		t.Head = append(t.Head, a.label)
	}
	for _, theory := range slices.Sorted(maps.Keys(theories)) {
		row := []string{theory, fmt.Sprint(len(theories[theory]))}
		for _, a := range r.runs {
			var tried, proved float64
			for _, th := range theories[theory] {
				if _, ok := a.rows[th]; ok {
					tried++
				}
				if a.proves(th) {
					proved++
				}
			}
			row = append(row, percent(proved, tried))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
