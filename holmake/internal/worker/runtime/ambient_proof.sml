(* The context of the moment, as a proof gives it to its tactic. *)
structure TacticdAmbient :>
sig
  val withContext : (TacticdTactic.context -> unit) -> unit
end =
struct

fun withContext act =
  let
    fun tactic (at as (_, context)) =
      (act context : unit; TacticdTactic.run TacticdTrace.admit at)
  in
    ignore (Tactical.TAC_PROOF (([], boolSyntax.T), TacticdTactic.make tactic))
  end

end;
