(* Holds goals behind handles and runs tactics on them, as the daemon asks. *)
structure TacticdServe :>
sig
  (* Gives the goals the first handles, and serves until told to go on. *)
  val serve : Tacticd.goal list * TacticdTactic.context -> Tacticd.tactic option
  val compiled : (unit -> Tacticd.tactic) option ref
  (* A tactic that comes with new theorems each time is compiled once, with
     "arguments ()" for its list, and so is each theorem, under "give". *)
  val give : Thm.thm -> Tacticd.tactic
  val arguments : unit -> Thm.thm list
  (* Drops the compiled tactics, for a new connection. *)
  val reset : unit -> unit
  (* Commands of parts that are loaded later. They are given the held goal of
     each handle, and share what follows. *)
  val extension : ((string -> Tacticd.goal * TacticdTactic.context) ->
                   string list -> string list) ref
  val compileSaying : (string -> unit) -> string -> (unit -> Tacticd.tactic) option
  (* The theorem of a compiled call of give. *)
  val theoremOf : (unit -> Tacticd.tactic) -> Thm.thm
  val duration : string -> Time.time
  val show : Tacticd.goal -> string list
  (* The oracle of the theorems that stand in for goals. *)
  val standIn : string
  val proves : Tacticd.goal -> Thm.thm -> bool
end =
struct

(* The basis's scanners cost more than a tactic that fails at once. *)
val natural =
  CharVector.foldl (fn (c, n) => 10 * n + LargeInt.fromInt (ord c - ord #"0")) 0
val integer = LargeInt.toInt o natural

val compiled : (unit -> Tacticd.tactic) option ref = ref NONE
val extension =
  ref (fn (_ : string -> Tacticd.goal * TacticdTactic.context) =>
          fn (_ : string list) => ["unknown"])

fun compileWith (say, options) text =
  let
    val source = "val () = General.:= (TacticdServe.compiled, Option.SOME " ^
                 "(fn () => (" ^ text ^ "\n)));"
    val readable = ref true
    val read =
      if CharVector.exists (fn c => c = #"`" orelse ord c > 127) text
      then #read (TacticdReader.make {file = "", line = 1, text = source,
                                      report = fn s => (readable := false; say s)})
      else
        let val stream = TextIO.openString source
        in fn () => TextIO.input1 stream end
  in
    compiled := NONE;
    PolyML.compiler (read, PolyML.Compiler.CPOutStream ignore ::
                           PolyML.Compiler.CPPrintDepth (fn () => 0) :: options) ();
    if !readable then !compiled else NONE
  end
  handle Fail _ => NONE

val compile = compileWith (ignore, [])

(* The context that the compiler would quote is the wrapper, and is left out. *)
fun compileSaying say =
  compileWith (say, [PolyML.Compiler.CPErrorMessageProc (fn {message, hard, ...} =>
                       if hard then PolyML.prettyPrint (say, 1000) message else ())])

(* Compiled tactics last as long as the process. Their values are made anew for
   each event, since they may hold on to the simpset of the moment, and for each
   run if they have a bounded rewrite, which they may use up. *)
type entry = {make : unit -> Tacticd.tactic, bounded : bool,
              value : (int * Tacticd.tactic) option ref}
val cache : (string, entry option) Binarymap.dict ref =
  ref (Binarymap.mkDict String.compare)
val event = ref 0

(* The lists that are put together for single goals would fill it for ever. *)
val maxCached = 20000

fun reset () = cache := Binarymap.mkDict String.compare

fun cached key text find =
  case Binarymap.peek (!cache, key) of
      SOME known => known
    | NONE =>
      let
        val bounded =
          String.isSubstring "Once" text orelse String.isSubstring "Ntimes" text
        val entry =
          Option.map (fn f => {make = f, bounded = bounded, value = ref NONE})
                     (find ())
      in
        if key = "" then () else cache := Binarymap.insert (!cache, key, entry);
        entry
      end

fun tacticOf (entry as {make, bounded, value} : entry) =
  case !value of
      SOME (made, tactic) =>
      if made = !event andalso not bounded then tactic
      else (value := NONE; tacticOf entry)
    | NONE => let val tactic = make () in value := SOME (!event, tactic); tactic end

val given : Thm.thm list ref = ref []
val idle = TacticdTactic.make (fn (goal, _) => ([goal], hd))
fun give th = (given := th :: !given; idle)
fun arguments () = rev (!given)
fun theoremOf make = (given := []; ignore (make () : Tacticd.tactic); hd (!given))

(* A stored theorem is found much sooner than its name is compiled. It is found
   anew for each use, since the script may store another under that name. *)
fun theorem text =
  let
    fun stored [structure', name] =
        if String.isSuffix "Theory" structure'
        then SOME (String.substring (structure', 0, size structure' - 6), name)
        else NONE
      | stored ["DB", "fetch", "-", name] = SOME ("-", name)
      | stored _ = NONE
    val place = stored (String.tokens (Char.contains "(). \"") text)
  in
    case Option.mapPartial (Lib.total (Lib.uncurry DB.fetch)) place of
        SOME _ => SOME (fn () => give (Lib.uncurry DB.fetch (valOf place)))
      | NONE => compile ("TacticdServe.give " ^ text)
  end

(* Joins a tactic's entry with those of its theorems. The tactic may read the
   list when it is made, when it runs, or both. *)
fun assemble ({make, ...} : entry) theorems () =
  let
    val () = given := []
    val () = app (fn {make, ...} : entry => ignore (make ())) theorems
    val list = !given
    val tactic = make ()
  in
    TacticdTactic.make (fn at => (given := list; TacticdTactic.run tactic at))
  end

fun entryOf keys texts =
  cached keys texts (fn () =>
    case ListPair.zip (String.fields Char.isSpace keys,
                       String.fields (fn c => c = #"\000") texts) of
        (key, text) :: (theorems as _ :: _) =>
        let
          val found =
            map (fn (k, th) => cached k th (fn () => theorem th)) theorems
        in
          if List.all isSome found
          then Option.map (fn tactic => assemble tactic (map valOf found))
                          (cached key text (fn () => compile text))
          else NONE
        end
      | _ => compile texts)

(* Compiles more of the runtime, and gives the compiler's complaints. *)
fun load source =
  let
    val stream = TextIO.openString source
    val said = ref []
    val options = [PolyML.Compiler.CPOutStream (fn text => said := text :: !said),
                   PolyML.Compiler.CPPrintDepth (fn () => 0)]
  in
    (while not (TextIO.endOfStream stream) do
       PolyML.compiler (fn () => TextIO.input1 stream, options) ();
     [])
    handle e => [String.concat (rev (exnMessage e :: !said))]
  end

val standIn = "tacticd_subgoal"

fun proves (assumptions, conclusion) th =
  Term.aconv (Thm.concl th) conclusion andalso
  List.all (fn h => List.exists (Term.aconv h) assumptions) (Thm.hyp th)

(* The kernel's word on a step: from theorems that stand in for the goals left,
   its validation must prove this goal, by no oracle but the allowed ones. *)
fun sound allowed goal (left, validation) =
  let
    val th = validation (map (Thm.mk_oracle_thm standIn) left)
    val allowed = if null left then allowed else standIn :: allowed
  in
    proves goal th andalso
    List.all (fn tag => Lib.mem tag allowed) (TacticdNames.oracles th)
  end

fun sameBy term ((as1, c1), (as2, c2)) =
  term (c1, c2) andalso ListPair.allEq term (as1, as2)

fun apply entry allowed (at as (goal, _)) () =
  let
    val result as (left, _) = TacticdTactic.run (tacticOf entry) at
    val unchanged =
      case left of [only] => sameBy (Lib.uncurry Term.aconv) (only, goal)
                 | _ => false
    fun fits tm =
      List.exists (fn old => PolyML.pointerEq (old, tm)) (#1 goal) orelse
      TacticdTerms.fits tm
  in
    if not (List.all (fn (hyps, wanted) => List.all fits (wanted :: hyps)) left)
    then raise TacticdTerms.TooLarge
    else if unchanged orelse allowed = ["*"] orelse sound allowed goal result
    then SOME left
    else NONE
  end

fun micros time = LargeInt.toString (Time.toMicroseconds time)
val duration = Time.fromMicroseconds o natural

(* Gives the verdict, the time taken and the goals left. That time and the
   limit are of work if net is true, and otherwise on the clock. *)
fun attempt goal {net, limit, stop} allowed entry =
  let
    val () = TacticdTrace.restart ()
    val clock = if net then TacticdLimit.worked else Time.now
    val start = clock ()
    val outcome =
      (if net then TacticdLimit.working {limit = limit, stop = stop}
       else TacticdLimit.limited limit) (apply entry allowed goal)
    val spent = micros (Time.- (clock (), start))
  in
    case outcome of
        TacticdLimit.Returned (SOME left) => ("ok", spent, left)
      | TacticdLimit.Returned NONE => ("unsound", spent, [])
      | TacticdLimit.Raised _ => ("failed", spent, [])
      | TacticdLimit.Late => ("late", spent, [])
  end

fun show (assumptions, conclusion) =
  map Parse.term_to_string (conclusion :: rev assumptions)

(* Answers "checked" and what some function lists for a tactic's proof of a
   goal, or else "failed" and why, or "late". *)
fun examine list (at as ((_, conclusion), _)) limit text =
  let
    fun check make () =
      case TacticdTactic.run (make ()) at of
          ([], validation) =>
          let val th = validation []
          in
            if Term.aconv (Thm.concl th) conclusion
            then "checked" :: list th
            else ["failed", "it proves something else"]
          end
        | _ => ["failed", "it leaves goals"]
    fun answer (TacticdLimit.Returned fields) = fields
      | answer (TacticdLimit.Raised e) = ["failed", exnMessage e]
      | answer TacticdLimit.Late = ["late"]
  in
    case compile text of
        NONE => ["failed", "it does not compile"]
      | SOME make => answer (TacticdLimit.limited limit (check make))
  end

fun axioms at limit text =
  if TacticdAxioms.exist () then examine TacticdAxioms.unusual at limit text
  else ["checked"]

(* The first use of the default simpset builds it, which no tactic has time for. *)
fun warmUp () =
  Option.app (fn make => ignore (make ()))
    (compile "BasicProvers.srw_ss (); Tactical.ALL_TAC")

(* A held goal, the search that has closed it, and the latest lists of goals
   that tactics have left of it, each with the text that it was sent as. *)
type held = {goal : Tacticd.goal, closer : string ref,
             results : (Tacticd.goal list * string) list ref}

(* Many tactics do the same to a goal, and comparing is cheaper than sending. *)
fun describe _ [] = ""
  | describe ({results, ...} : held) left =
    let
      (* The first test is the quick one; the second minds bound names. *)
      fun term (a, b) =
        PolyML.pointerEq (a, b) orelse Term.aconv a b andalso Term.identical a b
      fun same (old, _) = ListPair.allEq (sameBy term) (old, left)
    in
      case List.find same (!results) of
          SOME (_, text) => text
        | NONE =>
          let val text = String.concatWith "," (map TacticdTerms.goal left)
          in
            results := (left, text) ::
                       List.take (!results, Int.min (length (!results), 23));
            text
          end
    end

fun serve (initial, context) =
  let
    val goals : (int, held) Binarymap.dict ref =
      ref (Binarymap.mkDict Int.compare)
    fun hold goal =
      goals := Binarymap.insert (!goals, Binarymap.numItems (!goals),
                                 {goal = goal, closer = ref "", results = ref []})
    fun held n = #goal (Binarymap.find (!goals, n))
    (* What the first goals have kept refers to terms that are forgotten here. *)
    fun release first =
      let val kept = List.tabulate (first, held)
      in
        goals := Binarymap.mkDict Int.compare;
        app hold kept;
        TacticdTerms.forget ();
        reset ()
      end

    (* The batch under way. It outlives a worker that is killed. *)
    val allowed : string list ref = ref []
    val search = ref ""
    val net = ref false
    val stop = ref Time.zeroTime
    val todo : string list ref = ref []
    val answers : string list ref = ref []

    fun note verdict spent goals = answers := goals :: spent :: verdict :: !answers
    fun answer (from : held) (verdict, spent, left) =
      (note verdict spent (describe from left);
       app hold left;
       if verdict = "ok" andalso null left andalso !search <> "0"
       then #closer from := !search
       else ())
      handle TacticdTerms.TooLarge => note "failed" spent ""
    fun job number limit key text =
      let
        val room = Time.- (!stop, Time.now ())
        val from as {goal, closer, ...} = Binarymap.find (!goals, integer number)
      in
        if Time.<= (room, Time.zeroTime) orelse !closer = !search
        then note "skipped" "0" ""
        else
          case entryOf key text of
              NONE => note "uncompiled" "0" ""
            | SOME entry =>
              answer from (attempt (goal, context)
                                   {net = !net, stop = !stop,
                                    limit = if Time.< (room, limit) then room
                                            else limit}
                                   (!allowed) entry)
      end
    fun visit wanted ({step, goal, start, returned} : TacticdTrace.visit) =
      [Int.toString step, micros start, Bool.toString (!returned),
       if wanted then TacticdTerms.goal goal before hold goal else ""]
      handle TacticdTerms.TooLarge => []
    fun trace steps =
      let val wanted = map integer (String.tokens Char.isSpace steps)
      in
        List.concat (map (fn v => visit (Lib.mem (#step v) wanted) v)
                         (TacticdTrace.visits ()))
      end
    (* When the last answer was ready. *)
    val idle = ref (Time.now ())
    fun reply fields =
      (idle := Time.now (); TacticdTerms.send "reply" fields; loop ())
    and batch () =
      case !todo of
          goal :: limit :: key :: text :: rest =>
          (job goal (duration limit) key text; todo := rest; batch ())
        | _ => reply (rev (!answers))
    and loop () =
      case TacticdHook.receive () of
          "run" :: name :: clock :: time :: oracles :: jobs =>
          (search := name;
           net := clock = "work";
           stop := duration time;
           allowed := String.tokens Char.isSpace oracles;
           todo := jobs;
           answers := [micros (Time.now ()), micros (!idle)];
           batch ())
        | ["show", goal] => reply (show (held (integer goal)))
        | ["trace", steps] => reply (trace steps)
        | ["axioms", goal, limit, text] =>
          reply (axioms (held (integer goal), context) (duration limit) text)
        | ["dependencies", goal, limit, text] =>
          reply (examine TacticdNames.dependencies (held (integer goal), context)
                         (duration limit) text)
        | ["release", first] => (release (integer first); reply [])
        | ["warm"] => (warmUp (); reply [])
        | ["compile", source] =>
          reply (load source)
        | ["say", text] => (print text; loop ())
        | ["go"] => NONE
        | ["admit"] => SOME TacticdTrace.admit
        | ["use", text] => Option.map (fn make => make ()) (compile text)
        | command =>
          if TacticdScript.answer command then loop ()
          else reply (!extension (fn n => (held (integer n), context)) command)
    fun recover () =
      if null (!todo) then reply ["late"]
      else (note "late" (List.nth (!todo, 1)) "";
            todo := List.drop (!todo, 4);
            batch ())
    val interactive = !Globals.interactive
    fun leave () =
      (Tacticd.searching := false; Globals.interactive := interactive)
  in
    event := !event + 1;
    if Binarymap.numItems (!cache) > maxCached then reset () else ();
    app hold initial;
    Tacticd.searching := true;
    (* Otherwise a tactic whose own call of prove fails ends the process. *)
    Globals.interactive := true;
    (TacticdLimit.supervise {work = loop, recover = recover} before leave ())
    handle e => (leave (); PolyML.Exception.reraise e)
  end

val () = Tacticd.consult := SOME serve

end;
