(* HOL4's reader, which expands quotations and blocks into plain SML. *)
signature TACTICD_READER =
sig
  type reader = {read : unit -> char option, line : unit -> int,
                 eof : unit -> bool}
  (* Syntax errors that the reader finds itself are passed to report. *)
  val make : {file : string, text : string, report : string -> unit} -> reader
  (* Whether such an error ends the script at once. *)
  val strict : unit -> bool
end;
