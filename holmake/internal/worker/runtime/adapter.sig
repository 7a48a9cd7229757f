(* What differs between versions of HOL4, for the runtime of every process. The
   adapters that only a search needs state their own signatures. *)

(* HOL4's reader, which expands quotations and blocks into plain SML. *)
signature TACTICD_READER =
sig
  type reader = {read : unit -> char option, line : unit -> int,
                 eof : unit -> bool}
  (* The text starts at a line of the file. Syntax errors that the reader finds
     itself are passed to report. *)
  val make : {file : string, line : int, text : string,
              report : string -> unit} -> reader
  (* Whether such an error ends the script at once. *)
  val strict : unit -> bool
end;

(* Running a tactic. It may take a context besides its goal. *)
signature TACTICD_TACTIC =
sig
  type goal = Term.term list * Term.term
  type result = goal list * (Thm.thm list -> Thm.thm)
  type context
  type tactic
  val run : tactic -> goal * context -> result
  val make : (goal * context -> result) -> tactic
end;

(* Calls a function with one of HOL4's flags set. *)
signature TACTICD_FLAGS =
sig
  val showingTypes : ('a -> 'b) -> 'a -> 'b
  val hidingTypeErrors : ('a -> 'b) -> 'a -> 'b
end;
