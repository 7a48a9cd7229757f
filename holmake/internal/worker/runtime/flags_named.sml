(* Flags that are traces of HOLFlags, whatever group it has put them in. *)
structure TacticdFlags :> TACTICD_FLAGS =
struct

fun setting wanted level f x =
  let
    fun matching (HOLFlags.TraceElt {name = {group, name}, ...}) =
      if name <> wanted then NONE
      else SOME (if group = "" then name else group ^ "." ^ name, level)
  in
    HOLFlags.with_traces (List.mapPartial matching (HOLFlags.traces ())) f x
  end

fun showingTypes f = setting "types" 1 f
fun hidingTypeErrors f = setting "show_typecheck_errors" 0 f

end;
