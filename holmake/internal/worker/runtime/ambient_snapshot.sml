(* The context of the moment. No proof is started for it, which would fail while
   there is no current theory. *)
structure TacticdAmbient :>
sig
  val withContext : (TacticdTactic.context -> unit) -> unit
end =
struct

fun withContext (act : TacticdTactic.context -> unit) =
  act (Context.snapshot ())

end;
