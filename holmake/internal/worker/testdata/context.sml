(* Stands in for a HOL4 whose tactics take a context, and which has no current
   theory at first. A name that is gone there gets a type that nothing fits. *)
structure Context :>
sig
  type t
  val snapshot : unit -> t
  val named : string -> t
  val name : t -> string
end =
struct
  type t = string
  fun snapshot () = "ambient"
  fun named name = name
  fun name context = context
end;

structure Abbrev =
struct
  open Abbrev
  type tactic = goal -> Context.t -> goal list * validation
end;

structure Theory =
struct
  open Theory
  fun current_theory () =
    case Theory.current_theory () of
        "scratch" => raise Feedback.mk_HOL_ERR "Theory" "current_theory" "none"
      | name => name
end;

(* Makes one of the real HOL4's tactics into one of these. *)
fun lift tactic : Abbrev.tactic = fn goal => fn _ => tactic goal;

structure Tactical =
struct
  val ALL_TAC = lift Tactical.ALL_TAC
  fun TAC_PROOF_in context (goal, tactic : Abbrev.tactic) =
    (Theory.current_theory ();
     Tactical.TAC_PROOF (goal, fn g => tactic g context))
  fun TAC_PROOF problem = TAC_PROOF_in (Context.snapshot ()) problem
end;
