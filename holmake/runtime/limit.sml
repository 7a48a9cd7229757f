(* Runs a function in a thread of its own, for a limited time. *)
structure TacticdLimit :>
sig
  datatype 'a outcome = Returned of 'a | Raised of exn | Late
  val run : Time.time -> (unit -> 'a) -> 'a outcome
end =
struct

datatype 'a outcome = Returned of 'a | Raised of exn | Late

fun interrupts state = Thread.setAttributes [Thread.InterruptState state]

(* A killed thread runs no handler, so the traces that it changed stay changed. *)
fun traceLevels () =
  map (fn Feedback.TraceElt {name, trace_level, ...} => (name, trace_level))
      (Feedback.traces ())
fun restoreTraces levels =
  app (fn (name, level) =>
         Feedback.set_trace name level handle Feedback.HOL_ERR _ => ()) levels
val levels = traceLevels ()

fun run limit f =
  let
    val lock = Mutex.mutex ()
    val finished = ConditionVar.conditionVar ()
    val result = ref NONE
    fun work () =
      let
        val outcome =
          (interrupts Thread.InterruptAsynch;
           Returned (f ()) before interrupts Thread.InterruptDefer)
          handle e => (interrupts Thread.InterruptDefer; Raised e)
      in
        Mutex.lock lock;
        result := SOME outcome;
        ConditionVar.signal finished;
        Mutex.unlock lock
      end
    fun await deadline =
      isSome (!result) orelse
      (if ConditionVar.waitUntil (finished, lock, deadline) then await deadline
       else isSome (!result))
    fun within time =
      (Mutex.lock lock;
       await (Time.+ (Time.now (), time)) before Mutex.unlock lock)
    val worker =
      Thread.fork (work, [Thread.InterruptState Thread.InterruptDefer,
                          Thread.EnableBroadcastInterrupt false])
    (* Handlers that catch everything swallow interrupts, hence the repeats. *)
    fun stop 0 = (Thread.kill worker; restoreTraces levels)
      | stop tries =
        (Thread.interrupt worker;
         if within (Time.fromMilliseconds 3) then () else stop (tries - 1))
    fun abandon () = stop 60 handle Thread _ => ()
  in
    if within limit
       handle SML90.Interrupt =>
         (Mutex.unlock lock; abandon (); raise SML90.Interrupt)
    then valOf (!result)
    else (abandon (); Late)
  end

end;
