(* Runs a rewritten script, and falls back on the original text for each chunk
   that does not compile. *)
structure TacticdScript :>
sig
  (* Answers a command that needs no goal; false if it is not one of those. *)
  val answer : string list -> bool
  val introduce : unit -> unit
  (* Runs one compiled chunk of a file, and reports what it has bound. *)
  val execute : string -> (unit -> unit) -> unit
  (* The name space that chunks are to be compiled in. *)
  val noting : PolyML.NameSpace.nameSpace
  (* Starts to report what happens to a theory. *)
  val follow : string -> unit
  (* Answers commands, and runs the script of a file if one says so. *)
  val obey : string -> bool
  (* Commands of parts that are loaded later; false for one that is unknown. *)
  val extension : (string -> string list -> bool) ref
end =
struct

structure Compiler = PolyML.Compiler

val report = Tacticd.report
fun integer text = valOf (Int.fromString text)
val words = String.tokens Char.isSpace

fun isDefinition ({class, ...} : DB.thminfo) = class = DB.Def

fun linesOf file =
  let val stream = HOLFileSys.openIn file
  in
    String.tokens (fn c => c = #"\n") (HOLFileSys.inputAll stream)
    before HOLFileSys.closeIn stream
  end

(* How Holmake has started this process: its arguments, and what the script's
   object file has it load. *)
fun invocation () =
  let
    val arguments = CommandLine.arguments ()
    val objects = List.filter (String.isSuffix "Script.uo") arguments
    val loads = List.concat (map linesOf objects) handle IO.Io _ => []
  in
    map (String.concatWith "\000")
        [arguments, map holpathdb.subst_pathvars loads]
  end

fun answer ["members", paths, names] =
    (TacticdTerms.send "members"
       (TacticdNames.members (String.fields Char.isSpace paths) (words names));
     true)
  | answer ["theorems", theory] =
    (app (fn ((_, name), (th, info)) =>
            Tacticd.theorem theory (name, th, isDefinition info))
         (DB.thy theory);
     TacticdTerms.send "listed" [];
     true)
  | answer ["invocation"] = (TacticdTerms.send "invocation" (invocation ()); true)
  | answer _ = false

fun introduce () =
  TacticdTerms.send "start"
    (TacticdNames.theory () :: TacticdNames.fixities () ::
     TacticdNames.ancestors ())

val changed = ref false
val exported : string list ref = ref []

fun finish () =
  (report "end" (fn () => !exported);
   ignore (TacticdHook.receive ()) handle TacticdHook.Lost => ();
   TacticdHook.disconnect ())

fun watch theory delta =
  case delta of
      TheoryDelta.NewBinding (name, (th, info)) =>
      (changed := true;
       TacticdNames.stored (name, th);
       if !Tacticd.searching then ()
       else Tacticd.theorem theory (name, th, isDefinition info))
    | TheoryDelta.DelBinding name =>
      if !Tacticd.searching then () else report "deleted" (fn () => [name])
    | TheoryDelta.ExportTheory name =>
      if name <> theory orelse !Tacticd.searching then ()
      else
        (exported := map #1 (List.filter (Theory.uptodate_thm o #2)
                                         (DB.thms theory));
         if !TacticdHook.replaying
         then (finish (); OS.Process.terminate OS.Process.success)
         else ())
    | _ => changed := true

(* A chunk may hold several declarations. A change of the theory is laid at the
   door of each, except of a tool that was not alone. *)
fun reportBinding alone file (name, value) =
  case TacticdNames.declaredAt value of
      NONE => ()
    | SOME (declaredIn, line) =>
      if declaredIn <> file then ()
      else
        (Tacticd.fetched := NONE;
         if TacticdNames.isTheorem value
         then TacticdHook.compile
                ("val () = General.:= (Tacticd.fetched, Option.SOME (op " ^
                 name ^ " ));")
              handle Fail _ => ()
         else ();
         report "bound" (fn () =>
           name :: Int.toString line ::
           Bool.toString (!changed andalso
                          (alone orelse not (TacticdNames.isTool value))) ::
           getOpt (Option.map TacticdNames.describe (!Tacticd.fetched), [])))

val entered : (string * PolyML.NameSpace.Values.value) list ref = ref []

val noting : PolyML.NameSpace.nameSpace =
  let val all = PolyML.globalNameSpace
  in
    {enterVal = fn entry => (entered := entry :: !entered; #enterVal all entry),
     enterFix = #enterFix all, enterFunct = #enterFunct all,
     enterSig = #enterSig all, enterStruct = #enterStruct all,
     enterType = #enterType all, lookupVal = #lookupVal all,
     lookupFix = #lookupFix all, lookupFunct = #lookupFunct all,
     lookupSig = #lookupSig all, lookupStruct = #lookupStruct all,
     lookupType = #lookupType all, allVal = #allVal all, allFix = #allFix all,
     allFunct = #allFunct all, allSig = #allSig all,
     allStruct = #allStruct all, allType = #allType all}
  end

fun compile file ({reader = {read, line, ...}, ...} : TacticdChunks.source) say =
  PolyML.compiler (read, [Compiler.CPFileName file, Compiler.CPLineNo line,
                          Compiler.CPNameSpace noting, Compiler.CPOutStream say])

fun execute file code =
  (changed := false;
   entered := [];
   code ();
   app (reportBinding (length (!entered) = 1) file) (rev (!entered)))

fun triples (a :: b :: c :: rest) = (a, b, c) :: triples rest
  | triples _ = []

fun runText file original rewritten shifts =
  let
    val (unreadable, complained) = (ref false, ref false)
    fun source text shifts report =
      TacticdChunks.source
        (TacticdReader.make {file = file, line = 1, text = text, report = report})
        shifts
    val ours = source rewritten shifts (fn _ => unreadable := true)
    val opened = ref NONE
    fun theirs chunk =
      case !opened of
          SOME plain => (TacticdChunks.skipTo plain chunk; plain)
        | NONE =>
          (opened := SOME (source original []
                                  (fn s => (complained := true; print s)));
           theirs chunk)
    fun giveUp () = OS.Process.exit OS.Process.failure
    fun fallBack line reason =
      report "fallback" (fn () => [Int.toString line, reason])
    fun rest (plain : TacticdChunks.source) =
      (while not (#eof (#reader plain) ()) do
         (execute file (compile file plain print);
          if !complained andalso TacticdReader.strict () then giveUp () else ());
       if !complained then giveUp () else ())
    fun next () =
      let
        val chunk = !(#ended ours)
        val said = ref []
        val code = SOME (compile file ours (fn s => said := s :: !said))
                   handle Fail _ => NONE
        val messages = String.concat (rev (!said))
      in
        case (code, !unreadable) of
            (_, true) =>
            (fallBack (#line (#reader ours) ()) "HOL4's reader rejects it";
             rest (theirs chunk))
          | (SOME run, _) => (print messages; execute file run; loop ())
          | (NONE, _) =>
            let
              val () = fallBack (#line (#reader ours) ()) messages
              val plain = theirs chunk
              val run = compile file plain print
                        handle e => (report "rejected" (fn () => [messages]);
                                     PolyML.Exception.reraise e)
            in
              TacticdChunks.skipTo ours
                (if #eof (#reader plain) () then !(#ended plain) + 1
                 else !(#ended plain));
              execute file run;
              loop ()
            end
      end
    and loop () = if #eof (#reader ours) () then () else next ()
  in
    loop ()
  end

val following = ref false

fun follow theory =
  if !following then ()
  else (following := true;
        if !TacticdHook.replaying then Globals.interactive := false else ();
        Theory.register_hook ("Tacticd", watch theory))

val extension = ref (fn (_ : string) => fn (_ : string list) => false)

fun prepare file =
  case TacticdHook.receive () of
      ["script", theory, original, rewritten, shifts] =>
      SOME (theory, original, rewritten, triples (map integer (words shifts)))
    | ["decline", reason] => (TacticdHook.warn reason; NONE)
    | command =>
      if answer command orelse !extension file command then prepare file
      else NONE

fun obey file =
  case (introduce (); prepare file)
       handle TacticdHook.Lost =>
         (TacticdHook.warn "the daemon is gone, so nothing is recorded"; NONE) of
      NONE => (TacticdHook.disconnect (); false)
    | SOME (theory, original, rewritten, shifts) =>
      let val depth = !Compiler.printDepth
      in
        follow theory;
        PolyML.print_depth 0;
        runText file original rewritten shifts;
        Compiler.printDepth := depth;
        finish ();
        true
      end

val () = TacticdHook.runner := obey

end;
