(* Runs a script piece by piece, and saves the state between two pieces. *)
structure TacticdWorker :>
sig
  (* The last declaration of each piece. HOL4's reader puts an export after the
     text of a Theory, and this keeps it from being reached. *)
  val stop : unit -> unit
  (* Goes on in a process that has started from a checkpoint. *)
  val resume : {script : string, socket : string, folder : string} -> unit
end =
struct

structure Compiler = PolyML.Compiler

val stopped = ref false
fun stop () = stopped := true

(* The line and the message of the first error. *)
exception Rejected of int * string

fun render pretty =
  let val parts = ref []
  in
    PolyML.prettyPrint (fn s => parts := s :: !parts, 1000) pretty;
    String.concat (rev (!parts))
  end

fun source file line text =
  let
    val complaint = ref NONE
    fun report message =
      if isSome (!complaint) then () else complaint := SOME message
    val reader =
      TacticdReader.make {file = file, line = line, report = report,
                          text = text ^ "\n;val () = TacticdWorker.stop ();\n"}
  in
    (TacticdChunks.source reader [], complaint)
  end

fun compile file ({reader = {read, line, ...}, ...} : TacticdChunks.source,
                  complaint) =
  let
    val first = ref NONE
    fun note {hard, location : PolyML.location, message, context = _} =
      if hard andalso not (isSome (!first))
      then first := SOME (FixedInt.toInt (#startLine location), render message)
      else ()
    val code =
      SOME (PolyML.compiler (read, [Compiler.CPFileName file,
                                    Compiler.CPLineNo line,
                                    Compiler.CPNameSpace TacticdScript.noting,
                                    Compiler.CPErrorMessageProc note,
                                    Compiler.CPPrintDepth (fn () => 0),
                                    Compiler.CPOutStream ignore]))
      handle Fail _ => NONE
  in
    case (!complaint, code) of
        (SOME message, _) => raise Rejected (0, message)
      | (NONE, SOME run) => run
      | (NONE, NONE) => raise Rejected (getOpt (!first, (line (), "syntax error")))
  end

(* As in a build, the original of a chunk runs if the rewritten one does not
   compile. *)
fun runPiece file line original rewritten =
  let
    val ours as (chunks, _) = source file line rewritten
    fun instead chunk =
      let
        val theirs as (plain, _) = source file line original
        val () = TacticdChunks.skipTo plain chunk
        val code = compile file theirs
      in
        TacticdChunks.skipTo chunks (!(#ended plain));
        code
      end
    fun next () =
      let val chunk = !(#ended chunks)
      in compile file ours handle Rejected _ => instead chunk end
  in
    stopped := false;
    while not (!stopped orelse #eof (#reader chunks) ()) do
      TacticdScript.execute file (next ())
  end

fun piece file line original rewritten =
  (Tacticd.forgetHoles (); runPiece file line original rewritten; ["ok"])
  handle Rejected (at, message) => ["rejected", Int.toString at, message]
       | e => ["raised", "0", Feedback.exn_to_string e handle _ => exnMessage e]

(* Outside the interactive loop HOL4 prints some errors and exits. *)
fun complain text = Tacticd.report "complaint" (fn () => [text])

val heaps = length (PolyML.SaveState.showHierarchy ())

(* A checkpoint rests on the script's heap, and on so many others. *)
fun save path depth =
  (PolyML.SaveState.saveChild (path, heaps + depth); [])
  handle e => [exnMessage e]

fun loaded () =
  map (fn (file, folder) => OS.Path.concat (folder, file))
      (Binarymap.listItems (Meta.fileDirMap ()))

fun command file ["piece", theory, line, original, rewritten, stepTime] =
    (TacticdScript.follow theory;
     !Tacticd.limitSteps
       (Time.fromMicroseconds (valOf (LargeInt.fromString stepTime)));
     Tacticd.watched := true;
     Feedback.ERR_outstream := complain;
     TacticdTerms.send "done"
       (piece file (valOf (Int.fromString line)) original rewritten);
     true)
  | command _ ["save", path, depth] =
    (TacticdTerms.send "reply" (save path (valOf (Int.fromString depth))); true)
  | command _ ["loaded"] = (TacticdTerms.send "reply" (loaded ()); true)
  | command _ ["modules"] =
    (TacticdTerms.send "reply"
       (map (String.concatWith " ")
            [!TacticdHook.inHeap, rev (!TacticdHook.loaded)]);
     true)
  | command _ _ = false

fun resume {script, socket, folder} =
  (OS.FileSys.chDir folder;
   TacticdTerms.reset ();
   TacticdHook.rejoin socket;
   ignore (TacticdHook.receive ());
   ignore (TacticdScript.obey script))

val () = TacticdScript.extension := command
val () = TacticdNames.freeze ()

end;
