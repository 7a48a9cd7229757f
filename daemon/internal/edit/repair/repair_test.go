package repair

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"tacticd/holmake"
	"tacticd/holmake/term"
	"tacticd/prover"
	"tacticd/rewriter"
)

// judge is a bench for proofs that are one chain. It knows the one right run of steps, of which a
// search finds any remainder.
type judge struct {
	right    []string
	searches int
}

var tracedStep = regexp.MustCompile(`\(TacticdTrace\.step (\d+) \((.*?)\)\)`)

func (j *judge) Run(text string, _ time.Duration, _ ...int) (trial Trial) {
	text = rewriter.OneLine(text)
	steps := tracedStep.FindAllStringSubmatch(text, -1)
	if steps == nil {
		return Trial{Closed: text == strings.Join(j.right, " >> ")}
	}
	for i, step := range steps[:min(len(steps), len(j.right))] {
		number, _ := strconv.Atoi(step[1])
		admitted := step[2] == holmake.Admit
		works := admitted || strings.TrimSpace(step[2]) == j.right[i]
		goal := term.Goal{Conclusion: term.NewVariable("ys", term.NewType("", "'a"))}
		trial.Visits = append(trial.Visits, holmake.Visit{Step: number, Returned: works, Goal: goal, Handle: i})
		trial.Closed = admitted || works && i == len(j.right)-1
		if !works || admitted {
			break
		}
	}
	return trial
}

func (j *judge) Compiles(expression string) bool { return !strings.Contains(expression, "old") }
func (j *judge) Namesakes(name string) []string {
	return Alike(name, []string{"sum_append", "fresh_sum", "length"})
}
func (j *judge) Ideas(prover.Goal) (tactics, theorems []string) {
	return []string{"other", "idea"}, []string{"hint"}
}

func (j *judge) Finish(_ rewriter.Span, goals []prover.Goal, follows bool) (string, bool) {
	j.searches++
	text := strings.Join(j.right[goals[0].Handle:], " >> ")
	if follows {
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
		{"a >> wrong (* why *) arg >> b", "a >> idea (* why *) >> b", 0},
		{"a >> b", "a >> b >> c", 1},
		{"a >> (* one *) x\n  (* two *) >> y", "a (* one *)\n  (* two *) >> b >> c", 1},
		{"x (* one *) >> y", "(* one *) a >> b", 1},
	} {
		const head = "Theorem t: p\nProof "
		script, _ := rewriter.Parse(head+c.broken+"\nQED\n", nil)
		bench := &judge{right: strings.Split(strings.ReplaceAll(rewriter.OneLine(c.want), " ]", "]"), " >> ")}
		if strings.Contains(c.want, "*)]") {
			bench.right[1] = "rw [x ]" // as it reads without its comment
		}
		job := Job{Bench: bench, Script: script, Then: ">>", Time: time.Minute}
		if got := newMender(job).apply(Mend(job)); got != c.want || bench.searches != c.searches {
			t.Errorf("%q became %q after %d searches, want %q", c.broken, got, bench.searches, c.want)
		}
	}
}

func TestASuspensionIsNeverGivenUp(t *testing.T) {
	script, _ := rewriter.Parse("Theorem t: p\nProof wrong >> suspend \"x\"\nQED\n", nil)
	if edits := Mend(Job{Bench: &judge{right: []string{"a"}}, Script: script, Then: ">>"}); edits != nil {
		t.Error(edits)
	}
}

func TestAlike(t *testing.T) {
	names := []string{"listTheory.SUM", "rich_listTheory.SUM", "aTheory.SUMS_UP", "aTheory.unrelated"}
	if got := Alike("oldlistTheory.sum", names); !slices.Equal(got, []string{names[0], names[1], "", names[2]}) {
		t.Error(got)
	}
}
