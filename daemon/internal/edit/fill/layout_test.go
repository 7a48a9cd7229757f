package fill

import (
	"strings"
	"testing"

	"tacticd/prover"
	"tacticd/rewriter"
)

func TestWhereAProofStarts(t *testing.T) {
	a, b := strings.Repeat("a", 40), strings.Repeat("b", 40)
	two := prover.Chain{{Tactic: a}, {Tactical: ">>", Tactic: b}}
	for _, c := range []struct {
		trailing     bool
		chain        prover.Chain
		before, want string
	}{
		{true, two[:1], "Proof\n  x >> cheat", "Proof\n  x >> A"},
		{true, two, "Proof\n  cheat", "Proof\n  A >>\n  B"},
		{true, two, "Proof cheat", "Proof\n  A >>\n  B"},
		{true, two, "Proof\n  x >> cheat (* why *)", "Proof\n  x >>\n  A >>\n  B (* why *)"},
		{false, two, "Proof\n  x >> cheat", "Proof\n  x\n  >> A\n  >> B"},
		{true, two, "Proof\n  x\n  >> cheat", "Proof\n  x\n  >> A\n  >> B"},
		{true, two, "Proof\n  x\n  >- (y >> cheat)", "Proof\n  x\n  >- (y >>\n      A >>\n      B)"},
		{true, prover.Chain{{Group: two}}, "Proof\n  x\n  >- cheat", "Proof\n  x\n  >- (A >>\n      B)"},
		{true, two, "Proof\r\n  cheat\r", "Proof\r\n  A >>\r\n  B\r"},
	} {
		script, err := rewriter.Parse("Theorem t: T\n"+c.before+"\nQED\n", nil)
		if err != nil {
			t.Fatal(err)
		}
		style := prover.Style{Then: ">>", ThenFirst: ">-", Trailing: c.trailing, Width: 80}
		edit := writer{script, script.Cheats[0], style}.layOut(c.chain)
		got := script.Source[len("Theorem t: T\n"):edit.Start] + edit.Text + strings.TrimSuffix(script.Source[edit.End:], "\nQED\n")
		if got = strings.NewReplacer(a, "A", b, "B").Replace(got); got != c.want {
			t.Errorf("%q became %q, want %q", c.before, got, c.want)
		}
	}
}

func TestClaimsAreAlikeWhateverTheirVariables(t *testing.T) {
	if gist("∀(xs : ('a # num) list) y. f (xs ++ [y]) = y") != gist("∀zs x. f (zs ++ [x]) = x") {
		t.Error("a renaming is taken for another claim")
	}
	if gist("∀x y. f x y = x") == gist("∀x y. f x y = y") {
		t.Error("two claims are taken for one")
	}
}
