(* Follows traces.sml, and stands in for a HOL4 in which a flag is a value. The
   flags that it has values for are not to be found by name. *)
structure HOLFlags =
struct
  open HOLFlags
  datatype bflag = Flag of string
  fun with_bflags settings f =
    with_traces (map (fn (Flag name, on) => (name, if on then 1 else 0))
                     settings) f
  fun traces () =
    List.filter (fn TraceElt {name, ...} => #group name = "")
                (HOLFlags.traces ())
end;

structure Parse =
struct
  open Parse
  val show_types = HOLFlags.Flag "PP.types"
  val show_typecheck_errors = HOLFlags.Flag "Typing.show_typecheck_errors"
end;
