(* Tally marks: numbers of our own, so that no library knows anything of them. *)
Theory tally

Datatype: tally = Blank | Mark tally
End

Definition join_def:
  join Blank b = b ∧
  join (Mark a) b = Mark (join a b)
End

Definition double_def:
  double Blank = Blank ∧
  double (Mark a) = Mark (Mark (double a))
End

Theorem join_blank:
  ∀a. join a Blank = a
Proof
  Induct
  >- rewrite_tac [join_def]
  >> asm_rewrite_tac [join_def]
QED

Theorem join_mark:
  ∀a b. join a (Mark b) = Mark (join a b)
Proof
  Induct >> asm_rewrite_tac [join_def]
QED

Theorem join_comm:
  ∀a b. join a b = join b a
Proof
  Induct
  >- rewrite_tac [join_def, join_blank]
  >> metis_tac [join_def, join_mark]
QED

Theorem join_assoc:
  ∀a b c. join (join a b) c = join a (join b c)
Proof
  Induct >> simp [join_def]
QED

Theorem double_join:
  ∀a. double a = join a a
Proof
  Induct >> simp [double_def, join_def, join_mark]
QED
