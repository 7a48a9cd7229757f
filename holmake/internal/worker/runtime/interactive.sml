(* The entry points for HOL4's interactive loop. *)
structure TacticdLoop :>
sig
  (* Searches for so many seconds, prints the proof and applies it. *)
  val search : real -> Tacticd.tactic
  (* Prints the best next tactics with what each leaves; changes nothing. *)
  val suggest : int -> Tacticd.goal -> unit
end =
struct

fun failure message = Feedback.mk_HOL_ERR "tacticd" "search" message

(* Each request is a conversation of its own, so an interrupt spoils nothing. *)
fun request kind amount (goal, context) =
  let
    fun converse () =
      (TacticdTerms.reset ();
       TacticdServe.reset ();
       TacticdScript.introduce ();
       TacticdTerms.send "request" [kind, amount, TacticdTerms.goal goal];
       TacticdServe.serve ([goal], context))
    val quietly = Lib.with_flag (Feedback.emit_MESG, false) o
                  Lib.with_flag (Feedback.emit_WARNING, false) o
                  TacticdFlags.hidingTypeErrors
  in
    if TacticdHook.connect ["again", OS.FileSys.getDir ()] then
      (quietly converse () before TacticdHook.disconnect ())
      handle e =>
        (TacticdHook.disconnect ();
         case e of
             TacticdHook.Lost => raise failure "the daemon is gone"
           | _ => raise e)
    else raise failure "the daemon cannot be reached; try \"tacticd doctor\""
  end

fun search seconds = TacticdTactic.make (fn at =>
  case request "search" (Real.fmt (StringCvt.FIX (SOME 3)) seconds) at of
      SOME tactic => TacticdTactic.run tactic at
    | NONE => raise failure "no proof found")

fun suggest count goal = TacticdAmbient.withContext (fn context =>
  ignore (request "suggest" (Int.toString count) (goal, context)))

val () = Tacticd.consult := NONE

end;

val tacticd_for : real -> Abbrev.tactic = TacticdLoop.search;
val tacticd : Abbrev.tactic = tacticd_for 0.0;
fun tacticd_next () : unit = TacticdLoop.suggest 8 (proofManagerLib.top_goal ());
