package rewriter

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func parse(t *testing.T, source string) *Script {
	t.Helper()
	script, err := Parse(source, nil)
	if err != nil {
		t.Fatalf("%v in\n%s", err, source)
	}
	return script
}

// summary gives each proof as name{tactic|tactic}.
func summary(s *Script) string {
	var proofs []string
	for _, proof := range s.Proofs {
		var tactics []string
		for _, step := range proof.Steps {
			tactics = append(tactics, s.Text(s.Steps[step].Span))
		}
		proofs = append(proofs, proof.Name+"{"+strings.Join(tactics, "|")+"}")
	}
	return strings.Join(proofs, " ")
}

func theorem(tactic string) string { return "Theorem t: p\nProof\n  " + tactic + "\nQED\n" }

func TestSplitting(t *testing.T) {
	for tactic, want := range map[string]string{
		`a THEN b >> c \\ d`:                         "a|b|c|d",
		"a >- (b ORELSE c) THEN1 d":                  "a|b|c|d",
		"a THENL [b >> c, d] >| rest":                "a|b|c|d",
		"REVERSE (a >> b) >> reverse c >> VALID $ d": "a|b|c|d",
		"rpt (a >> b) >> TRY c":                      "rpt (a >> b)|TRY c",
		"‘p’ by a >> `q` suffices_by (b >> c)":       "a|b|c",
		"a >> f $ g x >> b using th":                 "a|f $ g x|b using th",
		"a >> b |> c >> d":                           "a >> b |> c|d",
		"a >>> (ALLGOALS b THEN c) >>> ROTATE_LT 1":  "a|b|c",
		"a >~ [‘x’] >- b >>~- ([‘y’], c)":            "a|b|c",
		"let val x = y in a >> b end":                "a|b",
		"if x then a >> b else c":                    "if x then a >> b else c",
		"a (* >> b *) >> f \"c >> d\" #\"\\\"\" ~1":  "a|f \"c >> d\" #\"\\\"\" ~1",
		"f ‘a >> \"’\" ^(g (x, “y”))’ >> b":          "f ‘a >> \"’\" ^(g (x, “y”))’|b",
	} {
		if got := summary(parse(t, theorem(tactic))); got != "t{"+want+"}" {
			t.Errorf("%s\ngot  %s\nwant t{%s}", tactic, got, want)
		}
	}
}

func TestFindingProofs(t *testing.T) {
	for source, want := range map[string]string{
		`val x = store_thm ("x[simp]", t, a); val y = Q.prove (q, b)`:                             "x{a} {b}",
		`fun f n = Q.store_thm ("x" ^ n, q, a)`:                                                   "{a}",
		`val x = TAC_PROOF (([], t), a) and y = GSYM $ prove (t, rw [prove (u, b)])`:              "{a} {rw [prove (u, b)]} {b}",
		`val f = tDefine "f" q a val (r, i) = Defn.tprove (d, b)`:                                 "f{a} {b}",
		`fun Store_thm (n, t, tac) = store_thm (n, t, tac) val x = Store_thm ("x", t, a)`:         "x{a}",
		`structure S :> sig val x : thm end = struct local val x = prove (t, a) in end end`:       "{a}",
		`(* prove (t, a) *) val s = "prove (t, a)" val q = “prove (t, a)”`:                        "",
		"Triviality x[simp]: p\nProof[exclude_simps = A B]\n a\nQED\n":                            "x{a}",
		"Definition f_def:\n f x = x\nTermination\n a >> b\nEnd\nResume x[y]:\n c\nQED\n":         "f_def{a|b} x{c}",
		"Theory while\nAncestors while list[qualified]\nLibs\n foo\nOverload case = “c”\n":        "",
		"Inductive r:\n[~a:] r 0\nEnd\nDatatype: t = A\nEnd\nTheorem x = prove (t, a)\n":          "{a}",
		"val op ++ = op THEN\n" + theorem("a ++ b"):                                               "t{a|b}",
		"fun a >> b = a\n" + theorem("a >> b"):                                                    "t{a >> b}",
		"infix 0 also\n" + theorem("a >> b also c") + "infix 1 also\n" + theorem("a >> b also c"): "t{a >> b also c} t{a|b also c}",
		"local infix 0 z in end\n" + theorem("a >> b z c"):                                        "t{a|b z c}",
		"datatype t = A | B of int; exception E; type u = {a : int}; functor F (X : S) = X;":      "",
	} {
		if got := summary(parse(t, source)); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", source, got, want)
		}
	}
}

func TestErrorsHavePlacesAndSpareTheRest(t *testing.T) {
	for source, want := range map[string]string{
		"val x = (1,\nval y = 2\n":                    "2:1: unexpected val",
		"val x = ‘p\nEnd\n":                           "1:9: quotation is not closed",
		"val x = " + strings.Repeat("(", 5000) + "\n": "nested too deeply",
	} {
		script, err := Parse(source+theorem("a"), nil)
		if err == nil || !strings.Contains(err.Error(), want) || summary(script) != "t{a}" {
			t.Errorf("%.40q gives %v and %q", source, err, summary(script))
		}
	}
}

// restores checks that a rewritten script is its source with insertions, none of which moves a line.
func restores(script *Script) error {
	rewritten := script.Rewrite()
	var rest strings.Builder
	copied := 0
	for _, span := range rewritten.Inserted {
		if strings.Contains(rewritten.Text[span.Start:span.End], "\n") {
			return fmt.Errorf("a line moves at offset %d", span.Start)
		}
		rest.WriteString(rewritten.Text[copied:span.Start])
		copied = span.End
	}
	if rest.String()+rewritten.Text[copied:] != script.Source {
		return fmt.Errorf("removing the insertions does not give the source")
	}
	return nil
}

func randomTactic(random *rand.Rand, depth int) (text string, steps int) {
	atoms := []string{"rw []", "cheat", "Cases_on ‘x’", "EXISTS_TAC “1”", `f "(*"`, "(fn g => a g)", "rpt (a >> b)"}
	if depth == 0 {
		return atoms[random.IntN(len(atoms))], 1
	}
	left, m := randomTactic(random, random.IntN(depth))
	right, n := randomTactic(random, random.IntN(depth))
	forms := []string{"%s >> (%s)", "%s\n  >- (%s)", "%s (* c *) THENL [%s]", "reverse (%s) ORELSE (%s)", "%s >> `q` by (%s)"}
	return fmt.Sprintf(forms[random.IntN(len(forms))], left, right), m + n
}

func TestRewritingOnlyInserts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		tactic, steps := randomTactic(random, 5)
		script := parse(t, theorem(tactic)+"val x = store_thm (name, t, "+tactic+");")
		if err := restores(script); err != nil || len(script.Steps) != 2*steps {
			t.Fatalf("%s: %d steps, want %d; %v", tactic, len(script.Steps), 2*steps, err)
		}
		parse(t, script.Rewrite().Text)
		parse(t, script.Rewrite(1).Text)
	}
}

func TestShifts(t *testing.T) {
	rewritten := parse(t, theorem("a >> f ‘x’")).Rewrite()
	line := strings.Split(rewritten.Text, "\n")[2]
	shifts := rewritten.Shifts()
	if len(shifts) != 1 || shifts[0].Line != 3 || strings.Index(line, "‘")-shifts[0].By != len("  a >> f ") {
		t.Errorf("%q has shifts %v", line, shifts)
	}
}

func TestManner(t *testing.T) {
	if got := parse(t, "val x = prove (t, a THEN f `x` THEN b >> c);\r\n").Manner(); got != (Manner{"THEN", "THEN1", true, "\r\n"}) {
		t.Errorf("%+v", got)
	}
	if got := parse(t, theorem("cheat")).Manner(); got != (Manner{">>", ">-", false, "\n"}) {
		t.Errorf("%+v", got)
	}
}

func TestAround(t *testing.T) {
	script := parse(t, theorem("cheat >> (a >> cheat) >> cheat >- cheat >> TRY cheat >> (cheat) >| [cheat]"))
	var got []Surroundings
	for cheat := range script.Cheats {
		around, _ := script.Around(0, cheat)
		got = append(got, around)
	}
	if want := []Surroundings{InChain, EndsChain, InChain, Operand, Argument, Alone, Alone}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		theorem("a >> ‘p ^(x)’ by cheat"), "val x = prove (``t``, let fun f x = x in a THEN f end);", "Theory a\nAncestors b[alias=c]\n",
		"structure A = struct open B fun (a ++ b) c = a end", "Definition f:\nx\nTermination\n#\"\\\"\"\nEnd", "Inductive a:\n[~b:]\nEnd",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		script, _ := Parse(source, nil)
		if err := restores(script); err != nil {
			t.Fatal(err)
		}
		script.Rewrite().Shifts()
		translator := script.Translator(library{})
		for step := range script.Steps {
			translator.At(translator.Reusable(step).Text, len(source), Short)
		}
		OutlineOf(source)
	})
}
