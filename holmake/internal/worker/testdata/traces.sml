(* Stands in for a HOL4 that keeps its traces and flags in HOLFlags, under names
   of two parts. They are the real HOL4's, so setting them has its effect. *)
structure HOLFlags =
struct
  type trace_name = {group : string, name : string}
  datatype trace_elt =
    TraceElt of {name : trace_name, aliases : trace_name list,
                 trace_level : int, default : int, max : int}
  local
    val known = [("PP", "types"), ("Typing", "show_typecheck_errors"),
                 ("", "metis")]
    fun actual text =
      case List.find (fn ("", name) => text = name
                       | (group, name) => text = group ^ "." ^ name) known of
          SOME (_, name) => name
        | NONE => raise Feedback.mk_HOL_ERR "HOLFlags" "find" text
    fun describe (group, name) =
      TraceElt {name = {group = group, name = name}, aliases = [], default = 0,
                max = 1, trace_level = Feedback.current_trace name}
  in
    fun traces () = map describe known
    fun current_trace name = Feedback.current_trace (actual name)
    fun set_trace name level = Feedback.set_trace (actual name) level
    fun trace (name, level) f x = Feedback.trace (actual name, level) f x
    fun with_traces settings f = foldl (fn (one, g) => trace one g) f settings
  end
end;

val typeErrorsShown = fn () =>
  HOLFlags.current_trace "Typing.show_typecheck_errors" > 0;

structure Globals = struct open Globals val show_types = () end;

structure Feedback =
struct
  open Feedback
  datatype gone = TraceElt
  val (trace, traces, set_trace, current_trace) = ((), (), (), ())
end;
