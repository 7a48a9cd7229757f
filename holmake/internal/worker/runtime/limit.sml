(* Time limits. One worker thread does all the work, so that a tactic costs no
   switch of threads; the calling thread watches the clock meanwhile. *)
structure TacticdLimit :>
sig
  datatype 'a outcome = Returned of 'a | Raised of exn | Late
  (* Runs work in a worker. If that has to be killed in the middle of a limited
     function, a new worker runs recover in its place. *)
  val supervise : {work : unit -> 'a, recover : unit -> 'a} -> 'a
  (* For the worker only. *)
  val limited : Time.time -> (unit -> 'a) -> 'a outcome
end =
struct

datatype 'a outcome = Returned of 'a | Raised of exn | Late

val lock = Mutex.mutex ()
val finished = ConditionVar.conditionVar ()
(* These are guarded by the lock. *)
val deadline : Time.time option ref = ref NONE
val interrupted = ref 0
val cancelled = ref false

fun locked f = (Mutex.lock lock; f () before Mutex.unlock lock)
fun interrupts state = Thread.setAttributes [Thread.InterruptState state]
fun defer () = interrupts Thread.InterruptDefer

fun limited limit f =
  let
    val () = locked (fn () => (deadline := SOME (Time.+ (Time.now (), limit));
                               interrupted := 0))
    val outcome =
      ((interrupts Thread.InterruptAsynch; Returned (f ()) before defer ())
       handle e => (defer (); Raised e))
      handle SML90.Interrupt => (defer (); Late)
    fun discardInterrupt () =
      ((interrupts Thread.InterruptSynch; Thread.testInterrupt ())
       handle SML90.Interrupt => ();
       defer ())
  in
    case locked (fn () => (deadline := NONE; (!cancelled, !interrupted > 0))) of
        (true, _) => raise SML90.Interrupt
      | (_, true) => (discardInterrupt (); Late)
      | _ => outcome
  end

(* A killed thread runs no handler, so the traces that it changed stay changed. *)
val traces =
  map (fn Feedback.TraceElt {name, trace_level, ...} => (name, trace_level))
      (Feedback.traces ())
fun restoreTraces () =
  app (fn (name, level) =>
         Feedback.set_trace name level handle Feedback.HOL_ERR _ => ()) traces

val tick = Time.fromMilliseconds 4
(* Handlers that catch everything swallow interrupts, hence the repeats. *)
val maxInterrupts = 50

fun supervise {work, recover} =
  let
    val result = ref NONE
    val () = locked (fn () => cancelled := false)
    fun report () =
      let val outcome = Returned (work ()) handle e => Raised e
      in locked (fn () => (result := SOME outcome; ConditionVar.signal finished))
      end
    val worker =
      Thread.fork (report, [Thread.InterruptState Thread.InterruptDefer,
                            Thread.EnableBroadcastInterrupt false])
    fun signal send = send worker handle Thread _ => ()
    fun pause until = ignore (ConditionVar.waitUntil (finished, lock, until))
    fun watch () =
      let val (now, soon) = (Time.now (), Time.+ (Time.now (), tick))
      in
        case (!result, !deadline) of
            (SOME outcome, _) => outcome
          | (NONE, NONE) => (pause soon; watch ())
          | (NONE, SOME due) =>
            if Time.< (now, due)
            then (pause (if Time.< (due, soon) then due else soon); watch ())
            else if !interrupted >= maxInterrupts then Late
            else (interrupted := !interrupted + 1;
                  signal Thread.interrupt;
                  pause soon;
                  watch ())
      end
    fun abandon () = (signal Thread.kill; deadline := NONE; restoreTraces ())
    (* After the user's interrupt the worker gets a second to end by itself. One
       that is killed keeps its locks, such as that of a stream, for ever. *)
    fun awaitEnd 0 = signal Thread.kill
      | awaitEnd turns =
        if isSome (!result) then ()
        else (signal Thread.interrupt;
              pause (Time.+ (Time.now (), Time.fromMilliseconds 10));
              awaitEnd (turns - 1))
    fun cancel () =
      (defer ();
       cancelled := true;
       awaitEnd 100;
       deadline := NONE;
       Raised SML90.Interrupt)
    val attributes = Thread.getAttributes ()
    val () = interrupts Thread.InterruptSynch
    val outcome = locked (fn () => watch () handle SML90.Interrupt => cancel ())
  in
    Thread.setAttributes attributes;
    case outcome of
        Returned value => value
      | Raised e => PolyML.Exception.reraise e
      | Late => (abandon (); supervise {work = recover, recover = recover})
  end

end;
