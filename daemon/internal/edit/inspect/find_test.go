package inspect

import "testing"

func TestTheLineOfATheorem(t *testing.T) {
	const script = `(* size_def and big are described here *)
Datatype:
  tree = Leaf
End
Definition size_def[simp]: size Leaf = 0
End
Theorem bigger: T
Theorem big = bigger
val _ = save_thm ("old", big);
Inductive ok:
`
	for name, want := range map[string]int{
		"size_def": 5, "size_ind": 5, "tree_case_def": 3, "big": 8, "old": 9, "ok_rules": 10, "none": 0,
	} {
		if got := lineOf(script, name); got != want {
			t.Errorf("%s is at line %d, want %d", name, got, want)
		}
	}
}
