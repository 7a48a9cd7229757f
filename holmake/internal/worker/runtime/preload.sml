(* Loads the files among those words, as HOL4 does when Holmake starts it. *)
structure TacticdPreload :
sig
  (* Takes the variables of Holmake's command line, as NAME=VALUE, and the
     folders of other projects that modules are to be loaded from. *)
  val run : {assignments : string list, homes : string list} -> unit
end =
struct

open Holmake_types

fun define (name, value) env = env_extend (name, [LIT value]) env

fun assign (assignment, env) =
  case String.fields (fn c => c = #"=") assignment of
      [name, value] => define (name, value) env
    | _ => env

(* Holmake defines these itself, so a Holmakefile may count on them. *)
val usual = [("HOL_NUMJOBS", "4"), ("ISIGOBJ", Systeml.HOLDIR ^ "/sigobj")]

(* HOL4 has noted the named folders, those of .holpath and holproject.toml, as
   it started. *)
fun given assignments =
  let
    val base = foldl (fn (pair, env) => define pair env) (base_environment ()) usual
    val named = holpathdb.fold (fn {vname, path} => define (vname, path)) base
  in
    foldl assign named assignments
  end

fun preload word =
  if String.isPrefix "-" word orelse OS.Path.file word = "tacticd-hook.sml"
  then ()
  else
    case OS.Path.ext word of
        SOME "uo" => Meta.load (OS.Path.base word)
      | SOME _ => QUse.use word
      | NONE => if isSome (Meta.findMod word) then Meta.load word else ()

(* HOL4 looks for named folders only from the one that it starts in. *)
fun noteNames homes =
  let
    fun isNew {vname, path = _} =
      not (isSome (holpathdb.lookup_holpath {vname = vname}))
  in
    app holpathdb.extend_db
        (List.filter isNew
           (holpathdb.search_for_extensions ReadHMF.find_includes
              {starter_dirs = homes, skip = Binaryset.empty String.compare}))
  end

fun run {assignments, homes} =
  (noteNames homes; app preload (TacticdOptions.words (given assignments)))

end;
