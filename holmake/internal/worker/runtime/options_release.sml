(* The words that Holmake puts ahead of a script's object files, by HOL4's own
   reading of the folder's Holmakefile, which starts from the given variables. *)
structure TacticdOptions :
sig val words : Holmake_types.env -> string list end =
struct

open Holmake_types

fun variables given =
  if OS.FileSys.access ("Holmakefile", [OS.FileSys.A_READ])
  then #1 (ReadHMF.read "Holmakefile" given)
  else given

fun words given =
  map dequote
      (tokenize
         (perform_substitution (variables given) [VREF "POLY_CLINE_OPTIONS"]))

end;
