(* Holmake uses this file in each script's process, ahead of the object files.
   It asks the daemon for the runtime and lets that run the script. Whatever
   goes wrong on the way, the script runs as it would have without the hook.
   A structure TacticdPlace, with the socket and the command that starts the
   daemon, is written in front of this text. *)

structure TacticdHook :>
sig
  exception Lost
  (* A replay dies with its daemon; a build goes on without it. *)
  val replaying : bool ref
  val connect : string list -> bool
  val send : string list -> unit
  val receive : unit -> string list
  val disconnect : unit -> unit
  (* Disconnects for another thread, and waits until that has left the socket.
     From then on it raises Lost, and does not come back to it. *)
  val hangUp : unit -> unit
  val warn : string -> unit
  val compile : string -> unit
  (* Set by the runtime: runs a script, or says false before it has begun. *)
  val runner : (string -> bool) ref
  (* Loads modules by path, and more by name, then serves a script from a
     folder in which it can write without harm. *)
  val replay : {script : string, loads : string list, more : string list,
                folder : string} -> unit
  (* The modules that were there before that, and those that it has loaded by
     path, the last first. *)
  val inHeap : string list ref
  val loaded : string list ref
  (* Connects a process that has started from a checkpoint. *)
  val rejoin : string -> unit
  val build : unit -> unit
end =
struct

exception Lost

val protocol = "1"
val patience = Time.fromSeconds 10
val replaying = ref false
val runner = ref (fn (_ : string) => false)
val link : Socket.active UnixSock.stream_sock option ref = ref NONE
val job = getOpt (OS.Process.getEnv "TACTICD_JOB", "")

fun complain text =
  (TextIO.output (TextIO.stdErr, text ^ "\n"); TextIO.flushOut TextIO.stdErr)

(* Under "tacticd make" the command itself warns, once for the whole build. *)
val warned = ref (job <> "")
fun warn text =
  if !warned orelse text = "" then () else (warned := true; complain ("tacticd: " ^ text))

fun disconnect () =
  (Option.app Socket.close (!link) handle OS.SysErr _ => (); link := NONE)

fun lose () =
  (disconnect ();
   if !replaying then OS.Process.terminate OS.Process.failure else ();
   raise Lost)

(* Repeats a non-blocking operation until it works or patience runs out. *)
fun persist socket reading try =
  case try () of
      SOME result => result
    | NONE =>
      let
        val these = [Socket.sockDesc socket]
        val {rds, wrs, ...} =
          Socket.select {rds = if reading then these else [],
                         wrs = if reading then [] else these,
                         exs = [], timeout = SOME patience}
      in
        if null rds andalso null wrs then lose ()
        else persist socket reading try
      end

(* Set before the link is read, and read after the link is cleared. *)
val talking = ref false

fun withSocket act =
  (talking := true;
   case !link of
       NONE => raise Lost
     | SOME socket => act socket handle OS.SysErr _ => lose ())
  before talking := false
  handle e => (talking := false; PolyML.Exception.reraise e)

(* Closing a socket does not wake a thread that waits on it, but this does. *)
fun hangUp () =
  case !link before link := NONE of
      NONE => ()
    | SOME socket =>
      (Socket.shutdown (socket, Socket.NO_RECVS_OR_SENDS)
       handle OS.SysErr _ => ();
       while !talking do OS.Process.sleep (Time.fromMilliseconds 1);
       Socket.close socket handle OS.SysErr _ => ())

fun encode n =
  String.implode (map (fn d => chr (n div d mod 256)) [16777216, 65536, 256, 1])

fun decode (text, at) =
  foldl (fn (i, n) => n * 256 + ord (String.sub (text, at + i))) 0 [0, 1, 2, 3]

fun send fields =
  let
    val total = foldl (fn (field, n) => n + 4 + size field) 0 fields
    val parts = foldr (fn (f, rest) => encode (size f) :: f :: rest) [] fields
    val frame = Byte.stringToBytes (String.concat (encode total :: parts))
    fun push socket bytes =
      if Word8VectorSlice.isEmpty bytes then ()
      else
        let
          val sent =
            if !replaying then Socket.sendVec (socket, bytes)
            else persist socket false (fn () => Socket.sendVecNB (socket, bytes))
        in
          push socket (Word8VectorSlice.subslice (bytes, sent, NONE))
        end
  in
    withSocket (fn socket => push socket (Word8VectorSlice.full frame))
  end

fun take socket 0 parts = String.concat (rev parts)
  | take socket n parts =
    let
      val most = Int.min (n, 65536)
      val bytes =
        if !replaying then Socket.recvVec (socket, most)
        else persist socket true (fn () => Socket.recvVecNB (socket, most))
      val count = Word8Vector.length bytes
    in
      if count = 0 then lose ()
      else take socket (n - count) (Byte.bytesToString bytes :: parts)
    end

fun receive () =
  withSocket (fn socket =>
    let
      val frame = take socket (decode (take socket 4 [], 0)) []
      fun fields at found =
        if at >= size frame then rev found
        else
          let val n = decode (frame, at)
          in fields (at + 4 + n) (String.substring (frame, at + 4, n) :: found)
          end
    in
      fields 0 []
    end)

fun compile source =
  let
    (* A stream would take a lock for each character. *)
    val at = ref 0
    fun read () =
      if !at < size source
      then SOME (String.sub (source, !at)) before at := !at + 1
      else NONE
    (* Only a replay's output is tacticd's own to write to. *)
    val say = if !replaying then print else ignore
    val options = [PolyML.Compiler.CPFileName "tacticd",
                   PolyML.Compiler.CPOutStream say,
                   PolyML.Compiler.CPPrintDepth (fn () => 0)]
    val inlining = PolyML.Compiler.maxInlineSize
    val usual = !inlining
  in
    (* In a build, inlining takes longer than it ever saves. *)
    if !replaying then () else inlining := 0;
    (while !at < size source do PolyML.compiler (read, options) ())
    handle e => (inlining := usual; PolyML.Exception.reraise e);
    inlining := usual
  end

fun dial path =
  let
    val socket = UnixSock.Strm.socket ()
  in
    link := SOME socket;
    (Socket.connectNB (socket, UnixSock.toAddr path)
     handle OS.SysErr _ => false)
    orelse (disconnect (); false)
  end

fun startDaemon () =
  not (!replaying) andalso
  OS.FileSys.access (TacticdPlace.binary, [OS.FileSys.A_EXEC]) andalso
  OS.Process.isSuccess (OS.Process.system TacticdPlace.start)

fun unfit () =
  (disconnect ();
   warn "its runtime does not compile with this HOL4; try \"tacticd doctor\"";
   false)

(* Says hello and compiles the runtime that the daemon answers with. *)
fun connect subject =
  (if dial TacticdPlace.socket orelse
      (startDaemon () andalso dial TacticdPlace.socket)
   then () else raise Lost;
   send (["hello", protocol, Systeml.HOLDIR, job] @ subject);
   case receive () of
       ["runtime", source] => ((compile source; true) handle Fail _ => unfit ())
     | ["decline", reason] => (disconnect (); warn reason; false)
     | _ => raise Lost)
  handle SML90.Interrupt => raise SML90.Interrupt
       | _ => (disconnect ();
               warn "the daemon cannot be reached, so nothing is recorded";
               false)

(* Only HOL4's first theory is built without DB, and it has no tactic proof. *)
fun useScript path =
  if isSome (#lookupStruct PolyML.globalNameSpace "DB") andalso
     connect ["script", path] andalso
     (!runner path
      handle e => (complain ("error in quse " ^ path ^ " : " ^ exnMessage e);
                   PolyML.Exception.reraise e))
  then ()
  else if !replaying then OS.Process.terminate OS.Process.failure
  else Meta.qquse path

(* The link of a checkpoint is another process's, and is not to be closed. *)
fun rejoin socket =
  (link := NONE;
   if dial socket then () else lose ();
   send ["hello", protocol, Systeml.HOLDIR, job, "resumed", ""])

val inHeap : string list ref = ref []
val loaded : string list ref = ref []

fun useNoting file =
  (Meta.qquse file;
   if OS.Path.ext file = SOME "sml"
   then loaded := OS.Path.base (OS.Path.file file) :: !loaded
   else ())

fun replay {script, loads, more, folder} =
  (replaying := true;
   inHeap := Meta.loaded ();
   app (Meta.loadPlan useNoting) loads;
   if null more then ()
   else ReadHMF.extend_path_with_includes {verbosity = 0, lpref = Meta.loadPath};
   app Meta.load (List.filter (isSome o Meta.findMod) more);
   OS.FileSys.chDir folder;
   useScript script)

fun build () =
  let
    val arguments = CommandLine.arguments ()
    val objects = List.filter (String.isSuffix ".uo") arguments
    fun use file =
      if String.isSuffix "Script.sml" file
      then useScript (holpathdb.subst_pathvars file)
      else Meta.qquse file
    (* Holmake also copies the hook into the programs that it links. *)
    val buildsTheory = List.exists (String.isSuffix "Theory.dat") arguments
  in
    if buildsTheory andalso List.exists (String.isSuffix "Script.uo") objects
    then app (fn object => Meta.loadPlan use (OS.Path.base object)) objects
    else ()
  end

end;
