(* Traces that HOLFlags keeps, in groups. *)
structure TacticdTraces :>
sig
  val levels : unit -> (string * int) list
  val set : string -> int -> unit
end =
struct

fun level (HOLFlags.TraceElt {name = {group, name}, trace_level, ...}) =
  (if group = "" then name else group ^ "." ^ name, trace_level)
fun levels () = map level (HOLFlags.traces ())
val set = HOLFlags.set_trace

end;
