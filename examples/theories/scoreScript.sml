(* A descendant of tally, whose tactics serve here too. *)
Theory score
Ancestors tally

Theorem double_distributes:
  ∀a b. double (join a b) = join (double a) (double b)
Proof
  Induct >> simp [join_def, double_def]
QED

Definition score_def:
  score Blank = 0 ∧
  score (Mark a) = score a + 1
End

Theorem score_join:
  ∀a b. score (join a b) = score a + score b
Proof
  Induct >> simp [join_def, score_def]
QED
