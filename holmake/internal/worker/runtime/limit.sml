(* Time limits. One worker thread does all the work, so that a tactic costs no
   switch of threads; the calling thread watches the clock meanwhile.

   The worker also talks to the daemon, and Poly/ML 5.9.1 crashes if a thread
   is killed in Socket.select, where every wait on a socket ends up. So it is
   killed only while it cannot leave a limited function, or once the link is
   gone. *)
structure TacticdLimit :>
sig
  datatype 'a outcome = Returned of 'a | Raised of exn | Late
  (* Runs work in a worker. If that has to be killed in the middle of a limited
     function, a new worker runs recover in its place. *)
  val supervise : {work : unit -> 'a, recover : unit -> 'a} -> 'a
  (* For the worker only. The function must not talk to the daemon. *)
  val limited : Time.time -> (unit -> 'a) -> 'a outcome
  (* The processor time that the process has had, less its collections. *)
  val worked : unit -> Time.time
  (* Like limited, but the limit is on that time, as long as the clock has not
     come to stop. So neither a collection nor a busy machine ends it early. *)
  val working : {limit : Time.time, stop : Time.time} -> (unit -> 'a) ->
                'a outcome
end =
struct

datatype 'a outcome = Returned of 'a | Raised of exn | Late

val lock = Mutex.mutex ()
val finished = ConditionVar.conditionVar ()
(* These are guarded by the lock. *)
val deadline : Time.time option ref = ref NONE
val owed : (Time.time -> Time.time) ref = ref (fn _ => Time.zeroTime)
val interrupted = ref 0
val cancelled = ref false
val killed : Thread.thread list ref = ref []
val dozing = ref false

fun locked f = (Mutex.lock lock; f () before Mutex.unlock lock)
fun interrupts state = Thread.setAttributes [Thread.InterruptState state]
fun defer () = interrupts Thread.InterruptDefer

(* When the limit is up, more says how much longer it has, given the clock. *)
fun extensible limit more f =
  let
    val () = locked (fn () => (deadline := SOME (Time.+ (Time.now (), limit));
                               owed := more;
                               interrupted := 0;
                               if !dozing then ConditionVar.signal finished
                               else ()))
    val outcome =
      ((interrupts Thread.InterruptAsynch; Returned (f ()) before defer ())
       handle e => (defer (); Raised e))
      handle SML90.Interrupt => (defer (); Late)
    fun discardInterrupt () =
      ((interrupts Thread.InterruptSynch; Thread.testInterrupt ())
       handle SML90.Interrupt => ();
       defer ())
    fun isSelf thread = Thread.equal (thread, Thread.self ())
    fun leave () =
      if List.exists isSelf (!killed) then NONE
      else (deadline := NONE; SOME (!cancelled, !interrupted > 0))
  in
    case locked leave of
        NONE => (Thread.exit (); Late)
      | SOME (true, _) => raise SML90.Interrupt
      | SOME (_, true) => (discardInterrupt (); Late)
      | _ => outcome
  end

fun limited limit = extensible limit (fn _ => Time.zeroTime)

fun times () =
  let
    val {nongc, gc} = Timer.checkCPUTimes (Timer.totalCPUTimer ())
  in
    (Time.+ (#usr nongc, #sys nongc), Time.+ (#usr gc, #sys gc))
  end

fun worked () = #1 (times ())

(* A function that only waits does no work, so it gets so many times its limit
   on the clock, besides the collections. *)
val patience = 8

fun working {limit, stop} =
  let
    open Time
    val (start, (work, collecting)) = (now (), times ())
    val longest = fromMicroseconds (LargeInt.* (patience, toMicroseconds limit))
    fun least (a, b) = if a < b then a else b
    fun more clock =
      let val (work', collecting') = times ()
      in
        least (work + limit - work',
               least (stop, start + longest + collecting' - collecting) - clock)
      end
  in
    extensible limit more
  end

(* A killed thread runs no handler, so the traces that it changed stay changed. *)
val traces = TacticdTraces.levels ()
fun restoreTraces () =
  app (fn (name, level) =>
         TacticdTraces.set name level handle Feedback.HOL_ERR _ => ()) traces

val tick = Time.fromMilliseconds 4
(* Waking the watcher would cost each tactic more than its polling does. So it
   waits to be woken only after so many ticks in which nothing has run. *)
val ticksAwake = 250
(* Handlers that catch everything swallow interrupts, hence the repeats. *)
val maxInterrupts = 50
(* A thread gets so many turns to end, which make a second. *)
val turn = Time.fromMilliseconds 10
val maxTurns = 100

(* Killing only asks a thread to end. The caller keeps the lock until it has,
   or else the thread might take that with it. One that outlasts the wait, in a
   call of the system, ends as it leaves its limited function. *)
fun kill thread =
  let
    fun await turns =
      if turns = 0 orelse not (Thread.isActive thread) then ()
      else (OS.Process.sleep turn; await (turns - 1))
  in
    Thread.kill thread handle Thread _ => ();
    await maxTurns;
    killed := List.filter Thread.isActive (thread :: !killed);
    deadline := NONE
  end

fun supervise {work, recover} =
  let
    val result = ref NONE
    val () = locked (fn () => cancelled := false)
    fun report () =
      let val outcome = Returned (work ()) handle e => Raised e
      in locked (fn () => (result := SOME outcome; ConditionVar.signal finished))
      end
    (* From here on, the user's interrupt cannot leave a worker behind. *)
    val attributes = Thread.getAttributes ()
    val () = interrupts Thread.InterruptSynch
    val worker =
      Thread.fork (report, [Thread.InterruptState Thread.InterruptDefer,
                            Thread.EnableBroadcastInterrupt false])
    fun interrupt () = Thread.interrupt worker handle Thread _ => ()
    fun pause until = ignore (ConditionVar.waitUntil (finished, lock, until))
    val quiet = ref 0
    fun rest soon =
      if !quiet < ticksAwake then (quiet := !quiet + 1; pause soon)
      else (dozing := true;
            pause (Time.+ (soon, Time.fromSeconds 60));
            dozing := false;
            quiet := 0)
    fun extended now =
      let val more = !owed now
      in
        Time.> (more, Time.zeroTime) andalso
        (deadline := SOME (Time.+ (now, more)); true)
      end
    fun watch () =
      let val (now, soon) = (Time.now (), Time.+ (Time.now (), tick))
      in
        case (!result, !deadline) of
            (SOME outcome, _) => outcome
          | (NONE, NONE) => (rest soon; watch ())
          | (NONE, SOME due) =>
            if Time.< (now, due)
            then (quiet := 0;
                  pause (if Time.< (due, soon) then due else soon);
                  watch ())
            else if !interrupted = 0 andalso extended now then watch ()
            else if !interrupted >= maxInterrupts
            then (defer (); kill worker; Late)
            else (interrupted := !interrupted + 1;
                  interrupt ();
                  pause soon;
                  watch ())
      end
    (* After the user's interrupt the worker gets time to end by itself. One
       that is killed keeps its locks, such as that of a stream, for ever. *)
    fun awaitEnd 0 = (kill worker; restoreTraces ())
      | awaitEnd turns =
        if isSome (!result) then ()
        else (interrupt ();
              pause (Time.+ (Time.now (), turn));
              awaitEnd (turns - 1))
    fun cancel () =
      (defer ();
       cancelled := true;
       TacticdHook.hangUp ();
       awaitEnd maxTurns;
       deadline := NONE;
       Raised SML90.Interrupt)
    val outcome = locked (fn () => watch () handle SML90.Interrupt => cancel ())
  in
    Thread.setAttributes attributes;
    case outcome of
        Returned value => value
      | Raised e => PolyML.Exception.reraise e
      | Late =>
        (restoreTraces (); supervise {work = recover, recover = recover})
  end

end;
