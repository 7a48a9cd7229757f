package evaluate

import (
	"maps"
	"slices"
	"testing"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/daemontest"
	"tacticd/prover"
)

func TestMain(m *testing.M) { daemontest.Main(m) }

func TestShardsMakeUpTheWhole(t *testing.T) {
	theorems := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}
	for shards := 1; shards < 8; shards++ {
		var got []int
		for shard := 1; shard <= shards; shard++ {
			got = append(
				got,
				thin(theorems, api.Choice{Every: 2, Offset: 1, Shard: shard, Shards: shards})...)
		}
		if !slices.Equal(got, []int{1, 3, 5, 7, 9}) {
			t.Errorf("%d shards have %v", shards, got)
		}
	}
}

func TestSampleIsOfEachScript(t *testing.T) {
	var theorems []chosen
	for _, size := range []int{12, 2} {
		s := &script{}
		for line := range size {
			theorems = append(theorems, chosen{target{line: line}, s})
		}
	}
	var lines []int
	for _, c := range sample(theorems, 3) {
		lines = append(lines, c.line)
	}
	if !slices.Equal(lines, []int{2, 6, 10, 0, 1}) {
		t.Errorf("the sample is %v", lines)
	}
}

func TestBalance(t *testing.T) {
	for jobs, want := range map[int][]int{1: {16, 3}, 2: {8, 8, 3}, 99: {4, 4, 4, 4, 3}} {
		var got []int
		for _, u := range balance([]unit{{targets: make([]target, 3)}, {targets: make([]target, 16)}}, jobs) {
			got = append(got, len(u.targets))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%d jobs get %v, want %v", jobs, got, want)
		}
	}
}

func TestEachTheoremGetsOneRow(t *testing.T) {
	l := daemontest.New(t)
	l.Examples()
	request := l.Request()
	request.Search = api.Search{Strategy: "nh", Time: time.Minute}
	request.Choice.Only = []prover.Name{
		{Theory: "tally", Theorem: "join_blank"}, // the first, before which nothing is known
		{Theory: "tally", Theorem: "join_mark"},
		{Theory: "tally", Theorem: "absent"},
		{Theory: "absent", Theorem: "lost"},
	}
	rows := func(want map[string]prover.Status) []prover.Result {
		t.Helper()
		l.Must(Run(t.Context(), l.Runner, request, l.Emit))
		results := daemontest.Pick[prover.Result](l.Take())
		got := map[string]prover.Status{}
		for _, row := range results {
			got[row.Theorem] = row.Status
		}
		if len(results) != len(want) || !maps.Equal(got, want) {
			t.Errorf("%d rows with %v, want %v", len(results), got, want)
		}
		return results
	}
	resumed := map[string]prover.Status{"absent": prover.Error, "lost": prover.Error}
	all := map[string]prover.Status{"join_blank": prover.Saturated, "join_mark": prover.Proved}
	maps.Copy(all, resumed)
	request.Done = rows(all)
	rows(resumed)
	request.Search.Time *= 2 // the rows of other settings do not count
	rows(all)

	request.Search.Strategy = "e2,nh" // which run in that order
	request.Choice.Only = request.Choice.Only[1:2]
	l.Must(Run(t.Context(), l.Runner, request, l.Emit))
	var strategies []string
	for _, row := range daemontest.Pick[prover.Result](l.Take()) {
		strategies = append(strategies, row.Strategy+" "+string(row.Status))
	}
	if !slices.Equal(strategies, []string{"e2 proved", "nh proved"}) {
		t.Errorf("the rows are of %v", strategies)
	}
}
