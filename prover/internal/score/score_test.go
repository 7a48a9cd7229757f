package score

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// world logs searches in which a good move closes its goal, a slow one does so after 50 ms, and a
// bad one fails. An easy goal is proved, and a hard one is not.
func world(searches int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	var log bytes.Buffer
	for i := range searches {
		trials := []Trial{
			{Outcome: Open, Features: Vector{Is("goal", 1)}, Recorded: true},
			{Goal: 1, Outcome: Proved, Seconds: 0.002, Features: Vector{Is("easy", 1)}, Histories: make([]Vector, 1)},
			{Goal: 2, Outcome: Open, Seconds: 0.03, Features: Vector{Is("hard", 1)}, Histories: make([]Vector, 3)},
			{Goal: 1, Outcome: Closed, Seconds: 0.001, Limit: 0.012, OnProof: true},
			{Outcome: Failed, Seconds: 0.001, Limit: 0.012, Features: Vector{Is("bad", 1)}},
			{Outcome: TimedOut, Seconds: 0.0121, Limit: 0.012, Features: Vector{Is("slow", 1)}},
			{Outcome: Closed, Seconds: 0.05, Limit: 0.108, Outlasted: 0.012, Features: Vector{Is("slow", 1)}},
			{Outcome: []Ending{Closed, Failed}[random.IntN(2)], Seconds: 0.001, Limit: 0.012, Features: Vector{Is("good", 1)}},
		}
		for _, trial := range trials {
			trial.Theorem, trial.Kind = fmt.Sprint(i), "test"
			line, _ := json.Marshal(trial)
			log.Write(append(line, '\n'))
		}
	}
	return log.Bytes()
}

func TestFittingFindsWhatServesAndHowLongItTakes(t *testing.T) {
	searches, err := Read(bytes.NewReader(world(1000)), "log")
	if err != nil {
		t.Fatal(err)
	}
	m, err := Parse(Fit(searches, &Model{}, &Model{}, io.Discard).String())
	if err != nil {
		t.Fatal(err)
	}
	try := func(feature string, least time.Duration) (time.Duration, Prospect) {
		e := m.Move(m.Context(Vector{Is("goal", 1)}), KindNamed("test"), Vector{Is(feature, 1)}, nil)
		limit, p := m.Try(e, nil, Run{Least: Level(least), Most: Levels - 1})
		return Edges[limit], p
	}
	_, good := try("good", 12*time.Millisecond)
	_, bad := try("bad", 12*time.Millisecond)
	limit, slow := try("slow", 12*time.Millisecond)
	if math.Abs(good.Hope-0.5) > 0.15 || bad.Hope > 0.05 || good.Cost > 0.003 {
		t.Errorf("good: %+v; bad: %+v", good, bad)
	}
	if limit < 50*time.Millisecond || slow.Hope < 0.7 || slow.Rate() > good.Rate() {
		t.Errorf("slow: %+v within %v", slow, limit)
	}
	prove := func(feature string) float64 {
		soon, _ := m.Prove(m.Goal(Vector{Is(feature, 1)}, nil), nil, 0, 0)
		return soon.Hope
	}
	if prove("easy") < 0.9 || prove("hard") > 0.1 {
		t.Errorf("goals: %v and %v", prove("easy"), prove("hard"))
	}
}

func TestFittingGoesOnFromWhatIsKnown(t *testing.T) {
	fit := func(log []byte, start *Model) *Model {
		searches, err := Read(bytes.NewReader(log), "log")
		if err != nil {
			t.Fatal(err)
		}
		return Fit(searches, start, start, io.Discard)
	}
	hope := func(m *Model, feature string) float64 {
		e := m.Move(m.Context(Vector{Is("goal", 1)}), KindNamed("test"), Vector{Is(feature, 1)}, nil)
		_, p := m.Try(e, nil, Run{Least: 3, Most: Levels - 1})
		return p.Hope
	}
	first := fit(world(1000), &Model{})
	before := first.String()
	second := fit(bytes.ReplaceAll(world(200), []byte(`"bad"`), []byte(`"poor"`)), first)
	if hope(second, "bad") > 0.05 || hope(second, "poor") > 0.05 || hope(second, "good") < 0.35 {
		t.Errorf("bad: %v; poor: %v; good: %v", hope(second, "bad"), hope(second, "poor"), hope(second, "good"))
	}
	if first.String() != before {
		t.Error("the first model has changed")
	}
}

func TestAWayThatHasSeldomBeenTriedGetsMoreHope(t *testing.T) {
	hopeless := "\t" + strings.Repeat("0 ", width) + "9000 0 -20000 0\n"
	m, err := Parse("move\trare\t30" + hopeless + "move\tcommon\t9980" + hopeless)
	if err != nil {
		t.Fatal(err)
	}
	for way, want := range map[string]float64{"rare": 0.02, "common": 0.0001} {
		_, p := m.Try(m.Move(Sum{}, KindNamed("test"), Vector{Is(way, 1)}, nil), nil, Run{Least: 3})
		if math.Abs(p.Hope/want-1) > 0.01 {
			t.Errorf("%s: %v", way, p.Hope)
		}
	}
}

func TestRecordedStepsAreCounted(t *testing.T) {
	root, stray := Trial{Outcome: Open, Recorded: true}, Trial{Goal: 1, Outcome: Open}
	met := Trial{Goal: 2, Outcome: Open, Recorded: true}
	var report strings.Builder
	ReportSteps([]Search{
		{root, stray, met, {Outcome: Listed}, {Outcome: Branched, Left: []int{1, 2}}, {Outcome: Branched, Left: []int{2}}},
		{root, stray, {Outcome: Branched, Left: []int{1}}},
		{{Outcome: Open}, {Outcome: Failed}},
	}, &report)
	if want := "2 open subgoals: on 1 a move closed it or rejoined the recorded proof, at median rank 2\n"; report.String() != want {
		t.Error(report.String())
	}
}

func TestTheShippedModelKnowsMovesAndGoals(t *testing.T) {
	m := Shipped()
	if m.moves.row(Named("kind proving")) == nil || m.goals.row(Named("growth")) == nil || m.branches.row(Named("growth")) == nil {
		t.Error("it lacks features that every search has")
	}
}

func TestABadLogIsReportedWithItsLine(t *testing.T) {
	const root = `{"goal":0,"outcome":"open"}` + "\n"
	for _, line := range []string{
		`{"goal":2,"outcome":"open"}`, `{"goal":1,"outcome":"failed"}`, `{"goal":0,"outcome":"branched","left":[-1]}`,
		`{"goal":0,"outcome":"failed","request":7}`, `{"goal":0,"outcome":"failed","seconds":-1}`, `{"goal":`,
	} {
		if _, err := Read(strings.NewReader(root+line), "f"); err == nil || !strings.HasPrefix(err.Error(), "f:2: ") {
			t.Errorf("%s gives %v", line, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(world(2))
	f.Fuzz(func(_ *testing.T, log []byte) {
		if searches, err := Read(bytes.NewReader(log), "log"); err == nil {
			ReportSteps(searches, io.Discard)
			Fit(searches, &Model{}, &Model{}, io.Discard)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add("move\t#3\t0\t1 2 3 4\ngoal\tsize\t7\t" + strings.Repeat("1 ", width+outputs))
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := Parse(text); err == nil {
			if _, err := Parse(m.String()); err != nil {
				t.Errorf("what was read is not read again: %v", err)
			}
		}
	})
}
