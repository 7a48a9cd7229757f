(* A script in the middle of being written. Try: tacticd fill stackScript.sml *)
Theory stack
Ancestors list

Definition push_all_def:
  push_all [] s = s ∧
  push_all (x::xs) s = push_all xs (x::s)
End

Theorem push_all_length:
  ∀xs s. LENGTH (push_all xs s) = LENGTH xs + LENGTH s
Proof
  cheat
QED

Theorem push_all_reverse:
  ∀xs s. push_all xs s = REVERSE xs ++ s
Proof
  Induct
  >- simp [push_all_def]
  >> cheat
QED
