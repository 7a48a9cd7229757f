(* Holds goals behind handles and runs tactics on them, as the daemon asks. *)
structure TacticdServe :>
sig
  (* Gives the goals the first handles, and serves until told to go on. *)
  val serve : Tacticd.goal list -> Tacticd.tactic option
  val compiled : (unit -> Tacticd.tactic) option ref
  (* Drops the compiled tactics, for a new connection. *)
  val reset : unit -> unit
  (* Commands of parts that are loaded later. *)
  val extension : ((int -> Tacticd.goal) -> string list -> string list) ref
end =
struct

fun integer text = valOf (Int.fromString text)

val compiled : (unit -> Tacticd.tactic) option ref = ref NONE
val extension =
  ref (fn (_ : int -> Tacticd.goal) => fn (_ : string list) => ["unknown"])

fun compile text =
  let
    val source = "val () = General.:= (TacticdServe.compiled, Option.SOME " ^
                 "(fn () => (" ^ text ^ "\n)));"
    val readable = ref true
    val read =
      if CharVector.exists (fn c => c = #"`" orelse ord c > 127) text
      then #read (TacticdReader.make {file = "", text = source,
                                      report = fn _ => readable := false})
      else
        let val stream = TextIO.openString source
        in fn () => TextIO.input1 stream end
  in
    compiled := NONE;
    PolyML.compiler (read, [PolyML.Compiler.CPOutStream ignore,
                            PolyML.Compiler.CPPrintDepth (fn () => 0)]) ();
    if !readable then !compiled else NONE
  end
  handle Fail _ => NONE

(* Compiled tactics last as long as the process. Their values are made anew for
   each event, since they may hold on to the simpset of the moment. *)
type entry = {make : unit -> Tacticd.tactic,
              value : (int * Tacticd.tactic) option ref}
val cache : (string, entry option) Binarymap.dict ref =
  ref (Binarymap.mkDict String.compare)
val event = ref 0

fun reset () = cache := Binarymap.mkDict String.compare

fun lookup key text =
  case Binarymap.peek (!cache, key) of
      SOME known => known
    | NONE =>
      let val entry = Option.map (fn f => {make = f, value = ref NONE})
                                 (compile text)
      in
        if key = "" then () else cache := Binarymap.insert (!cache, key, entry);
        entry
      end

fun tacticOf ({make, value} : entry) =
  case !value of
      SOME (made, tactic) =>
      if made = !event then tactic
      else (value := NONE; tacticOf {make = make, value = value})
    | NONE => let val tactic = make () in value := SOME (!event, tactic); tactic end

val standIn = "tacticd_subgoal"

(* The kernel's word on a step: from theorems that stand in for the goals left,
   its validation must prove this goal, by no oracle but the allowed ones. *)
fun sound allowed (assumptions, conclusion) (left, validation) =
  let
    val th = validation (map (Thm.mk_oracle_thm standIn) left)
    val allowed = if null left then allowed else standIn :: allowed
  in
    Term.aconv (Thm.concl th) conclusion andalso
    List.all (fn h => List.exists (Term.aconv h) assumptions) (Thm.hyp th) andalso
    List.all (fn tag => Lib.mem tag allowed) (TacticdNames.oracles th)
  end

fun same ((as1, c1), (as2, c2)) =
  Term.aconv c1 c2 andalso ListPair.allEq (Lib.uncurry Term.aconv) (as1, as2)

fun apply entry allowed goal () =
  let val result as (left, _) = tacticOf entry goal
  in
    if (case left of [only] => same (only, goal) | _ => false) orelse
       allowed = ["*"] orelse sound allowed goal result
    then SOME left
    else NONE
  end

fun attempt goal limit allowed entry =
  let
    val (start, stop) = (ref (Time.now ()), ref NONE)
    fun timed () =
      (start := Time.now ();
       apply entry allowed goal () before stop := SOME (Time.now ()))
      handle e => (stop := SOME (Time.now ()); raise e)
    val outcome = TacticdLimit.run (Time.fromMicroseconds limit) timed
    val spent = LargeInt.toString (Time.toMicroseconds
                  (Time.- (getOpt (!stop, Time.now ()), !start)))
  in
    case outcome of
        TacticdLimit.Returned (SOME left) =>
        (("ok" :: spent :: map TacticdTerms.goal left, left)
         handle TacticdTerms.TooLarge => (["failed", spent], []))
      | TacticdLimit.Returned NONE => (["unsound", spent], [])
      | TacticdLimit.Raised _ => (["failed", spent], [])
      | TacticdLimit.Late => (["late", spent], [])
  end

fun show (assumptions, conclusion) =
  map Parse.term_to_string (conclusion :: rev assumptions)

fun admit goal = ([], fn _ => Thm.mk_oracle_thm "cheat" goal)

(* The first use of the default simpset builds it, which no tactic has time for. *)
fun warmUp () =
  Option.app (fn make => ignore (make ()))
    (compile "BasicProvers.srw_ss (); Tactical.ALL_TAC")

fun serve initial =
  let
    val goals = ref (Binarymap.mkDict Int.compare)
    fun hold goal =
      goals := Binarymap.insert (!goals, Binarymap.numItems (!goals), goal)
    fun held n = Binarymap.find (!goals, n)
    fun reply fields = (TacticdTerms.send "reply" fields; loop ())
    and loop () =
      case TacticdHook.receive () of
          ["run", goal, limit, allowed, key, text] =>
          (case lookup key text of
               NONE => reply ["uncompiled", "0"]
             | SOME entry =>
               let
                 val (fields, left) =
                   attempt (held (integer goal))
                           (valOf (LargeInt.fromString limit))
                           (String.tokens Char.isSpace allowed) entry
               in
                 app hold left; reply fields
               end)
        | ["show", goal] => reply (show (held (integer goal)))
        | ["warm"] => (warmUp (); reply [])
        | ["compile", source] =>
          reply ((TacticdHook.compile source; [])
                 handle Fail reason => [reason])
        | ["say", text] => (print text; loop ())
        | ["go"] => NONE
        | ["admit"] => SOME admit
        | ["use", text] => Option.map (fn make => make ()) (compile text)
        | command =>
          if TacticdScript.answer command then loop ()
          else reply (!extension held command)
    fun leave () = Tacticd.searching := false
  in
    event := !event + 1;
    app hold initial;
    Tacticd.searching := true;
    (loop () before leave ()) handle e => (leave (); PolyML.Exception.reraise e)
  end

val () = Tacticd.consult := SOME serve

end;
