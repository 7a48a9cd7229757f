(* Flags that are references, or traces of Feedback. *)
structure TacticdFlags :> TACTICD_FLAGS =
struct

fun showingTypes f = Lib.with_flag (Globals.show_types, true) f
fun hidingTypeErrors f = Feedback.trace ("show_typecheck_errors", 0) f

end;
