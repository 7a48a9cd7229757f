(* Flags that are values, which HOLFlags sets. *)
structure TacticdFlags :> TACTICD_FLAGS =
struct

fun showingTypes f = HOLFlags.with_bflags [(Parse.show_types, true)] f
fun hidingTypeErrors f =
  HOLFlags.with_bflags [(Parse.show_typecheck_errors, false)] f

end;
