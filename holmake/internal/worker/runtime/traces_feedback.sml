(* Traces that Feedback keeps. *)
structure TacticdTraces :>
sig
  val levels : unit -> (string * int) list
  val set : string -> int -> unit
end =
struct

fun level (Feedback.TraceElt {name, trace_level, ...}) = (name, trace_level)
fun levels () = map level (Feedback.traces ())
val set = Feedback.set_trace

end;
