package rewriter

import (
	"slices"
	"strings"
	"testing"
)

// library answers for a script of theory "me", in which names that end in _def are stored.
type library struct{}

func (library) Theory() string { return "me" }

func (library) Member(structure, name string) (Member, bool) {
	exports := map[string][]string{
		"": {"map"}, "lib": {"rw", "simp", "Define", "prove", "THEN", "tac"}, "other": {"rw"}, "listTheory": {"MAP"},
	}
	return Member{structure, structure == "listTheory"}, slices.Contains(exports[structure], name)
}

func (library) Value(name string, _, _ int) (Value, bool) {
	if strings.HasSuffix(name, "_def") {
		return Value{Theorem: true, Stored: name, Effect: true}, true
	}
	return Value{Theorem: name == "lemma"}, true
}

func (library) Stores(name string) bool { return strings.HasSuffix(name, "_def") }
func (library) Term(int) (string, bool) { return "(x :num)", true }

func TestReusable(t *testing.T) {
	for _, c := range []struct {
		before, tactic, want string
		scope                Scope
	}{
		{"", "rw[MAP,(* c *)\n MAP]", "lib.rw [listTheory.MAP, listTheory.MAP]", Portable},
		{"open other", "rw (map f [])", "other.rw (map f [])", Local},
		{"local open other in end structure L = other", "tac (rw, L.rw)", "lib.tac (lib.rw, other.rw)", Portable},
		{"val f_def = Define q", "rw [f_def]", "lib.rw [meTheory.f_def]", Portable},
		{"val t = rw [] val t = tac t", "t", "lib.tac (lib.rw [])", Portable},
		{"fun go 0 = tac | go n = go 0", "go 1", "(let fun go 0 = lib.tac | go n = go 0 in go end) 1", Portable},
		{"structure S = struct val t = simp end open S", "t []", "lib.simp []", Portable},
		{"", "tac (fn rw => rw) `p`", "lib.tac (fn rw => rw) ‘p’", Portable},
		{"val x = “y : num”", "tac ‘^x + 1’ “x”", "lib.tac ‘^(“y : num”) + 1’ “(x :num)”", Portable},
		{"val lemma = prove (t, tac)", "rw [lemma]", "lib.rw [lemma]", Local},
		{"Overload size[local] = “f”", "tac ‘size x’", "lib.tac ‘size x’", Local},
		{"val r = ref 0 fun count t = (r := 1; t)", "count tac", "count lib.tac", Unusable},
		{"", "rw [Define q]", "lib.rw [lib.Define q]", Unusable},
	} {
		script := parse(t, "open lib listTheory\n"+c.before+"\n"+theorem(c.tactic))
		got := script.Translator(library{}).Reusable(len(script.Steps) - 1)
		if got.Text != c.want || got.Scope != c.scope || (got.Reason == "") != (c.scope == Portable) {
			t.Errorf("%s after %q\ngot  %+v\nwant %s, %s", c.tactic, c.before, got, c.want, c.scope)
		}
	}
	script := parse(t, "open lib fun f th = prove (t, rw [th])")
	if got := script.Translator(library{}).Reusable(0); got.Scope != Unusable {
		t.Errorf("a tactic with a parameter is %+v", got)
	}
}

func TestShortestNamesThatResolve(t *testing.T) {
	source := "open lib listTheory\nval f_def = Define q\nval mine = tac [f_def]\nval simp = 1\nlocal val hidden = 1 in\n" + theorem("cheat") + "end"
	script := parse(t, source)
	for tactic, want := range map[string]string{
		"lib.rw [listTheory.MAP, meTheory.f_def]": "rw [MAP, f_def]",
		"other.rw [meTheory.g_def]":               `other.rw [(DB.fetch "-" "g_def")]`,
		"lib.simp []":                             "lib.simp []",
		"lib.tac [meTheory.f_def]":                "mine",
		"fn rw => lib.rw":                         "(fn rw => lib.rw)",
		"(lib.tac []) []":                         "tac [] []",
		"hidden":                                  "",
		"lib.rw [":                                "",
	} {
		got, visible := script.Translator(library{}).At(tactic, script.Cheats[0].Start, Short)
		if visible != (want != "") || visible && got != want {
			t.Errorf("%s: got %q, %v; want %q", tactic, got, visible, want)
		}
	}
	if got, _ := script.Translator(library{}).At("other.rw [otherTheory.MAP]", len(source), Namesakes); got != "rw [otherTheory.MAP]" {
		t.Errorf("with namesakes: %s", got)
	}
}
