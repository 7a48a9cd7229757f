(* The functions that a rewritten script calls. *)
structure Tacticd :>
sig
  type goal = Term.term list * Term.term
  type tactic = TacticdTactic.tactic

  val proof : int -> (unit -> tactic) -> tactic
  val name : int -> string -> string
  val step : int -> tactic -> tactic
  val hole : int -> tactic -> tactic
  (* For a name of the script's own that may come to a cheat. *)
  val behind : int -> tactic -> tactic
  val term : int -> Term.term -> Term.term

  (* The rest is for the other parts of the runtime. *)

  (* Sends an event. A build goes on whatever happens here. *)
  val report : string -> (unit -> string list) -> unit
  val theorem : string -> string * Thm.thm * bool -> unit
  (* Set where the daemon answers each event. It is given the goals that the
     event lists, and returns a tactic to use in place of the script's. *)
  val consult : (goal list * TacticdTactic.context -> tactic option) option ref
  (* Set where the daemon keeps watch over the time that proofs take. *)
  val watched : bool ref
  (* Hears how long each step has taken on a goal. *)
  val timed : (int * Time.time -> unit) ref
  (* Set where steps can have a limit. It starts their times anew. *)
  val limitSteps : (Time.time -> unit) ref
  (* Forgets which goals have met each cheat. *)
  val forgetHoles : unit -> unit
  (* While a search runs tactics, nothing that they do is recorded. *)
  val searching : bool ref
  val fetched : Thm.thm option ref
end =
struct

type goal = Term.term list * Term.term
type tactic = TacticdTactic.tactic

val run = TacticdTactic.run

type call = {step : int, goal : goal, left : goal list, time : Time.time}
type frame = {calls : call list ref, holes : goal list ref, cheated : bool ref}

val maxCalls = 50000
val consult : (goal list * TacticdTactic.context -> tactic option) option ref =
  ref NONE
val watched = ref false
val timed : (int * Time.time -> unit) ref = ref ignore
val limitSteps : (Time.time -> unit) ref = ref ignore
(* The time spent at the daemon's orders, which is no step's. *)
val waited = ref Time.zeroTime
val searching = ref false
val fetched : Thm.thm option ref = ref NONE
val frames : frame list ref = ref []
val names : (int * string) list ref = ref []
val number = Int.toString

fun sent tag fields =
  (TacticdTerms.send tag (fields ()); true)
  handle TacticdTerms.TooLarge => false
       | TacticdHook.Lost =>
         (TacticdHook.warn "the daemon is gone, so this theory is not recorded";
          false)

fun report tag fields = ignore (sent tag fields)

fun ask tag fields goals =
  case (sent tag fields, !consult) of
      (true, SOME serve) =>
      let val start = Time.now ()
      in serve goals before waited := Time.+ (!waited, Time.- (Time.now (), start))
      end
    | _ => NONE

fun theorem theory (name, th, definition) =
  report "theorem" (fn () =>
    theory :: name :: Bool.toString definition :: TacticdNames.describe th)

fun name index text = (names := (index, text) :: !names; text)

fun takeName index =
  case List.partition (fn (i, _) => i = index) (!names) of
      ((_, text) :: _, others) => (names := others; text)
    | _ => ""

fun current () = if !searching then NONE else Option.map #1 (List.getItem (!frames))

(* A theorem with an oracle and no dependency was asserted, not derived from a
   cheated lemma. This finds cheats that do not go by that name. *)
fun noteOracle ({cheated, ...} : frame) th =
  (if null (TacticdNames.oracles th) orelse
      not (null (Dep.thydepl_of (Tag.dep_of (Thm.tag th)))) orelse
      (case Tag.dep_of (Thm.tag th) of Dep.DEP_SAVED _ => true | _ => false)
   then ()
   else cheated := true;
   th)

fun step index tactic = TacticdTactic.make (fn (at as (goal, _)) =>
  case current () of
      NONE => run tactic at
    | SOME (frame as {calls, ...}) =>
      let
        val start = Time.- (Time.now (), !waited)
        val (left, validation) = run tactic at
        val time = Time.- (Time.- (Time.now (), !waited), start)
      in
        !timed (index, time);
        calls := {step = index, goal = goal, left = left, time = time} :: !calls;
        (left, if null left then noteOracle frame o validation else validation)
      end)

val met : (int * goal) list ref = ref []
fun forgetHoles () = met := []

(* One text must serve every goal that a cheat meets, so the earlier ones are
   listed again. *)
fun meet index ({cheated, holes, ...} : frame) (goal, context) =
  let
    val earlier = rev (map #2 (List.filter (fn (i, _) => i = index) (!met)))
    fun fields () = [number index, TacticdTerms.goal goal, number (length earlier)]
  in
    cheated := true;
    holes := goal :: !holes;
    if isSome (!consult) then met := (index, goal) :: !met else ();
    ask "hole" fields (goal :: earlier, context)
  end

(* While a name that may come to a cheat runs: whether it has. *)
val reached : bool ref option ref = ref NONE

fun arrive index frame at otherwise =
  case !reached of
      SOME flag => (flag := true; otherwise ())
    | NONE =>
      case meet index frame at of
          SOME proof => run proof at
        | NONE => otherwise ()

fun hole index cheat = TacticdTactic.make (fn at =>
  case current () of
      NONE => run cheat at
    | SOME frame => arrive index frame at (fn () => run cheat at))

fun behind index tactic = TacticdTactic.make (fn at =>
  case current () of
      NONE => run tactic at
    | SOME frame =>
      let
        val flag = ref false
        val result = Lib.with_flag (reached, SOME flag) (run tactic) at
      in
        if !flag then arrive index frame at (fn () => result) else result
      end)

val printed = ref (Binaryset.empty Int.compare)

fun term index tm =
  (if !searching orelse Binaryset.member (!printed, index) orelse
      List.all (Type.is_vartype o Term.type_of) (Term.free_vars tm)
   then ()
   else
     (printed := Binaryset.add (!printed, index);
      report "term" (fn () =>
        [number index,
         TacticdFlags.showingTypes Parse.term_to_string tm])
      handle Feedback.HOL_ERR _ => ());
   tm)

fun callFields ({step, goal, left, time} : call, rest) =
  number step :: LargeInt.toString (Time.toMicroseconds time) ::
  TacticdTerms.goal goal ::
  String.concatWith "," (map TacticdTerms.goal left) :: rest

fun recordProof index (goal, context) ({calls, holes, cheated} : frame) th =
  let
    val kept = if !cheated then [] else rev (!calls)
    val listed = goal :: rev (!holes) @ map #goal kept
    fun fields () =
      if length kept > maxCalls then raise TacticdTerms.TooLarge
      else number index :: Bool.toString (!cheated) ::
           number (length (!holes)) ::
           String.concatWith " " (TacticdNames.oracles th) ::
           foldr callFields [] kept
  in
    if sent "proved" fields
    then Option.app (fn serve => ignore (serve (listed, context))) (!consult)
    else report "oversize" (fn () => [number index])
  end

(* The validation runs here, once; its outcome is handed on as it came. *)
fun attempt index given tactic (at as (goal, context)) =
  let
    val frame = {calls = ref [], holes = ref [], cheated = ref false}
    val outer = !frames
    fun failure reason original =
      (frames := outer;
       case ask "failed" (fn () => [number index, reason]) ([goal], context) of
           SOME other => run other at
         | NONE => original ())
    fun raising e _ = PolyML.Exception.reraise e
    fun reasonOf e =
      case e of
          SML90.Interrupt => (frames := outer; raising e ())
        | _ => Feedback.exn_to_string e
    fun conclude th =
      (frames := outer; recordProof index at frame th; ([], fn _ => th))
    fun validate validation =
      let val th = validation [] in fn () => conclude th end
      handle e => fn () => failure (reasonOf e) (fn () => ([], raising e))
    fun try () =
      (case run tactic at of
           ([], validation) => validate validation
         | result => fn () => failure "unsolved goals" (fn () => result))
      handle e => fn () => failure (reasonOf e) (raising e)
  in
    if null outer then TacticdTerms.forget () else ();
    ask "before" (fn () => [number index, given, TacticdTerms.goal goal])
        ([goal], context);
    frames := frame :: outer;
    try () ()
  end

(* Making a tactic evaluates its theorems, which can loop as well. *)
fun proof index make =
  let
    val given = takeName index
    fun note tag =
      if !watched andalso not (!searching)
      then report tag (fn () => [number index])
      else ()
    val () = note "making"
    val tactic =
      make ()
      handle e =>
        if isSome (!consult)
        then TacticdTactic.make (fn _ => PolyML.Exception.reraise e)
        else (report "failed" (fn () => [number index, exnMessage e]);
              PolyML.Exception.reraise e)
  in
    note "made";
    TacticdTactic.make (fn at =>
      if !searching then run tactic at else attempt index given tactic at)
  end

end;
