package repair

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"tacticd/daemon/internal/edit/patch"
	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// judge is a bench for proofs that are one chain. It knows the one right run of steps, of which a
// search finds any remainder.
type judge struct {
	right    []string
	visits   []holmake.Visit
	searches int
}

var tracedStep = regexp.MustCompile(`\(TacticdTrace\.step (\d+) \(TacticdTrace\.deferring \(fn \(\) => (.*?)\)\)\)(?: |$)`)

func goalBefore(step int) prover.Goal {
	return prover.Goal{Goal: term.Goal{Conclusion: term.NewVariable("ys", term.NewType("", "'a"))}, Handle: step}
}

func (j *judge) Parse(text string) *rewriter.Script {
	script, _ := rewriter.Parse(text, nil)
	return script
}

func (j *judge) Run(goal prover.Goal, text string, _ time.Duration) prover.Step {
	text, j.visits = rewriter.OneLine(text), nil
	steps := tracedStep.FindAllStringSubmatch(text, -1)
	if steps == nil {
		for _, step := range strings.Split(text, " >> ") {
			steps = append(steps, []string{"", "0", step})
		}
	}
	for n, step := range steps {
		i := goal.Handle + n
		if i == len(j.right) {
			break
		}
		number, _ := strconv.Atoi(step[1])
		admitted := step[2] == holmake.Admit
		works := admitted || strings.TrimSpace(step[2]) == j.right[i]
		j.visits = append(j.visits, holmake.Visit{Step: number, Returned: works, Goal: goalBefore(i).Goal, Handle: i})
		if admitted {
			return prover.Step{Verdict: prover.Applied}
		} else if !works {
			return prover.Step{Verdict: prover.Failed}
		}
	}
	if next := goal.Handle + len(steps); next < len(j.right) {
		return prover.Step{Verdict: prover.Applied, Left: []prover.Goal{goalBefore(next)}}
	}
	return prover.Step{Verdict: prover.Applied}
}

func (j *judge) Visits(wanted ...int) []holmake.Visit {
	visits := slices.Clone(j.visits)
	for i, visit := range visits {
		if !slices.Contains(wanted, visit.Step) {
			visits[i].Goal = term.Goal{}
		}
	}
	return visits
}

func (j *judge) IsConstant(name string) bool                      { return name == "f" }
func (j *judge) Definitions(prover.Goal) []string                 { return nil }
func (j *judge) Uses(prover.Goal, string, time.Duration) []string { return nil }

func (j *judge) Compiles(expression string) bool { return !strings.Contains(expression, "old") }
func (j *judge) Namesakes(name string) []string {
	return Alike(name, []string{"sum_append", "fresh_sum", "length"})
}
func (j *judge) Tactics(prover.Goal, time.Duration) []string { return []string{"other", "idea"} }
func (j *judge) Theorems(prover.Goal) []string               { return []string{"hint"} }

func (j *judge) Finish(at Gap, goals []prover.Goal, _ time.Duration) (string, bool) {
	j.searches++
	text := strings.Join(j.right[goals[0].Handle:], " >> ")
	if at.Follows {
		text = " >> " + text
	}
	return text, true
}

func TestTheSmallestEditIsMade(t *testing.T) {
	for _, c := range []struct {
		broken, want string
		searches     int
	}{
		{"a >> rw [x, (* kept *) sum_append_old] >> b", "a >> rw [x, (* kept *) sum_append] >> b", 0},
		{"a >> rw [x, (* kept *) old] >> b", "a >> rw [x (* kept *)] >> b", 0},
		{"a >> rw [old] >> b", "a >> rw [hint] >> b", 0},
		{"a >> rw [x] >> b", "a >> rw [x, hint] >> b", 0},
		{"a >> rw [GSYM x] >> b", "a >> rw [Once (GSYM x)] >> b", 0},
		{"Induct_on ‘xs’ (* why *) >> b", "Induct_on ‘ys’ (* why *) >> b", 0},
		{"a >> wrong (* why *) arg >> b", "a >> idea (* Of steps that are gone: (* why *) *) >> b", 0},
		{"a >> b", "a >> b >> c", 1},
		{"a >> (* one *) x\n  (* two *) >> y", "a >> b >> c\n  (* Of steps that are gone: (* one *)\n  (* two *) *)", 1},
		{"a (* of a *) >> x >> y", "a (* of a *) >> b >> c", 1},
		{"x (* one *) >> y", "a >> b (* Of steps that are gone: (* one *) *)", 1},
		{"a >> wrong >> b >> dead", "a >> idea >> b", 0},
		{"t ‘f xs (g 1)’ >> b", "t ‘f (g 1) xs’ >> b", 0},
		{"t ‘ys * 2 DIV 3 = 1’ >> b", "t ‘ys * (2 DIV 3) = 1’ >> b", 0},
		{"t ‘f (ys : num list) = 1’ >> b", "t ‘f (ys) = 1’ >> b", 0},
		{"t ‘t1_size g ys’ >> b", "t ‘list_size (t_size g) ys’ >> b", 0},
		{"t [‘1’, ‘2’, ‘3’] >> b", "t [‘3’, ‘1’, ‘2’] >> b", 0},
		{"t [MATCH_MP lemma (by x)] >> b", "t [lemma] >> b", 0},
		{"drule lemma >> b", "mp_tac lemma >> b", 0},
	} {
		const head = "Theorem t: p\nProof "
		script, _ := rewriter.Parse(head+c.broken+"\nQED\n", nil)
		bench := &judge{right: strings.Split(strings.ReplaceAll(rewriter.OneLine(c.want), " ]", "]"), " >> ")}
		if strings.Contains(c.want, "*)]") {
			bench.right[1] = "rw [x ]" // as it reads without its comment
		}
		edits := Mend(Job{Bench: bench, Script: script, Goal: goalBefore(0), Then: ">>", Time: time.Minute}).Edits
		slices.Reverse(edits)
		if got := patch.Applied(head+c.broken, edits)[len(head):]; got != c.want || bench.searches != c.searches {
			t.Errorf("%q became %q after %d searches, want %q", c.broken, got, bench.searches, c.want)
		}
	}
}

func TestASuspensionIsNeverGivenUp(t *testing.T) {
	script, _ := rewriter.Parse("Theorem t: p\nProof wrong >> suspend \"x\"\nQED\n", nil)
	if edits := Mend(Job{Bench: &judge{right: []string{"a"}}, Script: script, Then: ">>", Time: time.Minute}).Edits; edits != nil {
		t.Error(edits)
	}
}

func TestAlike(t *testing.T) {
	names := []string{"listTheory.SUM", "rich_listTheory.SUM", "aTheory.SUMS_UP", "aTheory.unrelated"}
	if got := Alike("oldlistTheory.sum", names); !slices.Equal(got, []string{names[0], names[1], "", names[2]}) {
		t.Error(got)
	}
}

func TestOrphanedCommentsAreTheSameComments(t *testing.T) {
	const text = "a (* one (* inner *) *) >> b\n  (* two *)"
	if again := Orphaned(Orphaned(text)); !SameComments(text, "c"+again) || strings.Count(again, orphanage) != 1 {
		t.Errorf("orphaned twice: %q", again)
	}
	if SameComments(text, Orphaned("(* two *)")) || SameComments(text, text+Orphaned(text)) {
		t.Error("a comment that is lost or repeated goes unseen")
	}
}

func FuzzPhrase(f *testing.F) {
	for _, seed := range []string{"∀x. f (g x) [1; 2] = x.a MOD 2 * y", `"a(" ++ (`, ")\xff{"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, phrase string) {
		if got := inApplications(phrase, func(parts []string) []string { return parts }); got != phrase {
			t.Errorf("%q is read as %q", phrase, got)
		}
		plain := strings.NewReplacer("(", "", ")", "")
		if got := bracketed(phrase, "MOD"); plain.Replace(got) != plain.Replace(phrase) {
			t.Errorf("%q is bracketed as %q", phrase, got)
		}
	})
}
