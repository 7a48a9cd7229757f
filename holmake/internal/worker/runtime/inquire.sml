(* Answers a user's own questions at a goal. What HOL4 has against a text is
   passed on, where a search only needs to know that it fails. *)
structure TacticdInquire :> sig end =
struct

exception Refused of string

fun compiled text =
  let val said = ref []
  in
    case TacticdServe.compileSaying (fn s => said := s :: !said) text of
        SOME make => make
      | NONE =>
        raise Refused (String.concat ("it does not compile: " :: rev (!said)))
  end

fun grounds th =
  [String.concatWith " "
     (List.filter (fn tag => tag <> TacticdServe.standIn)
                  (TacticdNames.oracles th)),
   String.concatWith " "
     (if TacticdAxioms.exist () then TacticdAxioms.unusual th else [])]

fun apply (at as (goal, _)) make () =
  let
    val (left, validation) = TacticdTactic.run (make ()) at
    val th = validation (map (Thm.mk_oracle_thm TacticdServe.standIn) left)
  in
    if TacticdServe.proves goal th
    then grounds th @ map (String.concatWith "\000" o TacticdServe.show) left
    else raise Refused "it is invalid: it proves something other than the goal"
  end

fun parse context text () =
  let val tm = Parse.parse_in_context context [Portable.QUOTE text]
  in if TacticdTerms.fits tm then tm else raise TacticdTerms.TooLarge end

fun refusal (Refused why) = ["failed", why]
  | refusal e = ["failed", Feedback.exn_to_string e]

fun within limit work fields =
  case TacticdLimit.limited (TacticdServe.duration limit) work of
      TacticdLimit.Returned value => "done" :: fields value
    | TacticdLimit.Raised e => refusal e
    | TacticdLimit.Late => ["late"]

fun variables (assumptions, conclusion) =
  Term.free_varsl (conclusion :: assumptions)

fun describe th =
  [Parse.term_to_string (Thm.concl th),
   String.concatWith " " (TacticdNames.oracles th)]

val others = !TacticdServe.extension

fun command held ["apply", goal, limit, text] =
    (within limit (apply (held goal)
                         (compiled ("(" ^ text ^ "\n) : Tacticd.tactic")))
            Lib.I
     handle e => refusal e)
  | command held ["parse", goal, limit, text] =
    within limit
      (parse (if goal = "" then [] else variables (#1 (held goal))) text)
      (fn tm => [TacticdTerms.goal ([], tm)])
  | command _ ["statement", limit, name] =
    (case TacticdServe.compileSaying ignore ("TacticdServe.give " ^ name) of
         SOME make =>
         within limit (fn () => describe (TacticdServe.theoremOf make)) Lib.I
       | NONE => ["failed", "it is no theorem here"])
  | command held other = others held other

val () = TacticdServe.extension := command

end;
