package plan

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
	"tacticd/prover/internal/provertest"
)

var read = provertest.Typed

var theorems = [][2]string{
	{"spin", `! n (==> (Triple n) (Triple (Spin n)))`},
	{"sum", `! m (! n (==> (/\ (Triple m) (Triple n)) (Triple (+ m n))))`},
	{"climb", `! a (! b (! c (==> (/\ (< a b) (< b c)) (< a c))))`},
	{"tame_def", `! f (= (Tame f) (! i (Triple (f i))))`},
	{"tame_add", `! f (! g (==> (/\ (Tame f) (Tame g)) (Tame (λ i (+ (f i) (g i))))))`},
	{"tame_times", `! f (! g (! h (==> (/\ (Tame f) (! i (= (h i) (* (f i) (g i))))) (Tame h))))`},
	{"tame_cong", `! f (! g (==> (! i (= (f i) (g i))) (= (Tame f) (Tame g))))`},
	{"turn", `! n (==> (Triple n) (= (DIV n 1) (Spin n)))`},
	{"minus", `! m (! n (==> (Triple n) (= (- m n) (+ m n))))`},
	{"Low_def", `! a (! b (= (Low (, a b)) a))`},
	{"join", `! p (= (, (Low p) (High p)) p)`},
	{"low", `! p (==> (Wide p) (Triple (Low p)))`},
	{"wide", `! a (! b (==> (< a b) (Wide (, a b))))`},
	{"flip", `! l (==> (Triple (Size l)) (= (Flip l) l))`},
}

func planner(goal string) *Planner {
	statements := map[string]*term.Term{}
	x := NewIndex(func(name string) *term.Term { return statements[name] })
	var names []string
	for _, th := range theorems {
		statements[th[0]], names = read(th[1]), append(names, th[0])
		x.Add(th[0], statements[th[0]])
	}
	assumed, wanted := formula.Hypotheses(read(goal))
	return New(x, assumed, wanted, names)
}

func TestAGoalFollowsByAChainOfRules(t *testing.T) {
	for goal, want := range map[string]string{
		`==> (Triple x) (Triple (Spin (+ x x)))`:             "spin sum",
		`==> (Wide (, x y)) (Triple x)`:                      "Low_def low",
		`==> (Wide (, x y)) (Triple y)`:                      "none",
		`==> (< (Low q) (High q)) (Wide q)`:                  "join wide",
		`==> (Triple x) (==> (~ (Triple (Spin x))) (< x y))`: "spin",
		`==> (Triple x) (Triple (Spin (+ x y)))`:             "none",
		`==> (/\ (< x y) (< y z)) (< x z)`:                   "climb",
		`==> (/\ (< x y) (< z y)) (< x z)`:                   "none",
		`==> (Tame k) (Triple (Spin (k 2)))`:                 "spin tame_def",
		`==> (Tame k) (Tame (λ j (+ (k j) (k j))))`:          "tame_add",
		`==> (! n (Triple (k n))) (Triple (Spin (k x)))`:     "spin",
		`==> (Triple x) (/\ T (! x (Triple (Spin x))))`:      "none",
		`==> (Triple x) (= (SUC (Spin x)) (SUC (DIV x 1)))`:  "turn",
	} {
		got, ok := planner(goal).Proof()
		if !ok {
			got = []string{"none"}
		}
		if slices.Sort(got); strings.Join(got, " ") != want {
			t.Errorf("%s follows by %v, want %s", goal, got, want)
		}
	}
}

func TestAReplacedTheoremIsNotUsed(t *testing.T) {
	p := planner(`==> (Triple x) (Triple (Spin x))`)
	p.index.statement = func(string) *term.Term { return read("T") }
	if got, ok := p.Proof(); ok {
		t.Errorf("it follows by %v", got)
	}
}

func describe(steps []Inference) (all []string) {
	for _, s := range steps {
		text := fmt.Sprintf("%s %v, %d left", s.Theorem, s.Terms, s.Left)
		if s.Claim != nil {
			text = fmt.Sprintf("%v, %d left", s.Claim, s.Left)
		}
		if s.Doubtful {
			text += ", doubtful"
		}
		all = append(all, text)
	}
	return all
}

func TestSteps(t *testing.T) {
	inside := func(p *Planner) []Inference { steps, _ := p.Inside(); return steps }
	bridges := func(p *Planner) []Inference { _, steps := p.Inside(); return steps }
	for _, c := range []struct {
		kind       func(*Planner) []Inference
		goal, want string
	}{
		{(*Planner).Backward, `==> (Triple x) (Triple (+ x y))`, "sum [x y], 1 left, doubtful"},
		{(*Planner).Backward, `==> (< x (Spin y)) (< x z)`, "climb [x Spin y z], 1 left"},
		{(*Planner).Backward, `==> (Tame k) (Tame (λ j (* (k j) (Spin j))))`, "tame_times [k Spin λj. k j * Spin j], 0 left"},
		{(*Planner).Backward, `==> (/\ (< x w) (/\ (< x (Spin y)) (< (Spin y) z))) (< x z)`, "climb [x Spin y z], 0 left"},
		{(*Planner).Forward, `==> (Triple x) (< x y)`, "spin [], 0 left"},
		{inside, `==> (Triple (Size (CONS 1 q))) (= (Glue (Flip (CONS 1 q)) q) r)`, "Flip (1 :: q) = 1 :: q, 0 left"},
		{bridges, `==> (Triple x) (Triple (DIV x 1))`, "x DIV 1 = Spin x, 0 left"},
		{(*Planner).Near, `==> (/\ (Triple x) (< y (Spin x))) (< y (DIV x 1))`, "x DIV 1 = Spin x, 0 left"},
		{
			(*Planner).UnderBinders, `==> (/\ (Tame k) (Tame l)) (Tame (λ j (- (k j) (l j))))`,
			"Tame (λj. k j − l j) = Tame (λj. k j + l j), 0 left",
		},
	} {
		if got := describe(c.kind(planner(c.goal))); !slices.Contains(got, c.want) {
			t.Errorf("for %s there is no %q among\n%s", c.goal, c.want, strings.Join(got, "\n"))
		}
	}
}

func TestMatchingRespectsBindersAndTypes(t *testing.T) {
	for _, c := range []struct {
		pattern, term string
		matches       bool
	}{
		{`Total (λ i c) n`, `Total (λ j (Spin i)) i`, true},
		{`Total (λ i c) n`, `Total (λ j (Spin j)) 1`, false},
		{`Total (λ i (+ (f i) c)) n`, `Total (λ j (+ (* j j) i)) 1`, true},
		{`Total (λ i (Spin i)) n`, `Total Spin 1`, true},
		{`= (Total f 1) (f 2)`, `= (Total (λ j (+ j j)) 1) (+ 2 2)`, true},
		{`= (Total f 1) (f 2)`, `= (Total (λ j (+ j j)) 1) (+ 2 1)`, false},
		{`= (Size (CONS (Spin a) l)) n`, `= (Size (CONS (Spin 1) NIL)) 2`, true},
		{`/\ (= a b) (Triple a)`, `/\ (= NIL NIL) (Triple 1)`, false},
		{`= (Size l) (Size m)`, `= (Size (CONS 1 NIL)) (Size (CONS T NIL))`, true},
	} {
		pattern, want := read(c.pattern), read(c.term)
		in, ok := instance{rule: rulesOf("any", pattern)[0]}.matched(pattern, want)
		if ok != c.matches || ok && !same(in.fill(pattern, nil), want) {
			t.Errorf("%s against %s: %v, giving %v", c.pattern, c.term, ok, in.fill(pattern, nil))
		}
	}
}
