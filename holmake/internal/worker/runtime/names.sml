(* Answers questions about SML's names and HOL4's theorems. *)
structure TacticdNames :>
sig
  val isTheorem : PolyML.NameSpace.Values.value -> bool
  (* A function, a tactic or a simpset, as far as its type's name tells. *)
  val isTool : PolyML.NameSpace.Values.value -> bool
  val declaredAt : PolyML.NameSpace.Values.value -> (string * int) option
  (* For each name that a structure has: the structure, the name, the
     structure that declares it, and whether it is a theorem. *)
  val members : string list -> string list -> string list
  (* From now on, members answers for the top level as it is at this moment. *)
  val freeze : unit -> unit
  val fixities : unit -> string
  (* The current theory, or before there is one, a name that holds nothing. *)
  val theory : unit -> string
  (* The loaded theories, each followed by its folder. *)
  val ancestors : unit -> string list
  (* A theorem's statement, oracles and dependencies. *)
  val describe : Thm.thm -> string list
  (* The stored theorems that a theorem's proof has used. *)
  val dependencies : Thm.thm -> string list
  val oracles : Thm.thm -> string list
  val stored : string * Thm.thm -> unit
end =
struct

structure Values = PolyML.NameSpace.Values

fun flat pretty =
  let val parts = ref []
  in
    PolyML.prettyPrint (fn s => parts := s :: !parts, 1000) pretty;
    String.tokens Char.isSpace (String.concat (rev (!parts)))
  end

fun typeWords value = flat (Values.printType (Values.typeof value, 3, NONE))

fun isTool value =
  List.exists (fn word => List.exists (fn ending => String.isSuffix ending word)
                            ["->", "tactic", "conv", "rule", "simpset", "ssfrag"])
              (typeWords value)

fun isTheorem value =
  case typeWords value of
      [name] => name = "thm" orelse String.isSuffix ".thm" name
    | _ => false

fun declaredAt value =
  case List.find (fn PolyML.PTdeclaredAt _ => true | _ => false)
                 (Values.properties value) of
      SOME (PolyML.PTdeclaredAt {file, startLine, ...}) =>
      SOME (file, FixedInt.toInt startLine)
    | _ => NONE

fun space path =
  let
    fun inside (name, SOME (outer : PolyML.NameSpace.nameSpace)) =
        Option.map PolyML.NameSpace.Structures.contents
                   (#lookupStruct outer name)
      | inside (_, NONE) = NONE
  in
    foldl inside (SOME PolyML.globalNameSpace)
          (String.tokens (fn c => c = #".") path)
  end

fun lookup path name = Option.mapPartial (fn s => #lookupVal s name) (space path)

fun origin path name value =
  case declaredAt value of
      NONE => path
    | place as SOME (file, _) =>
      let val home = OS.Path.base (OS.Path.file file)
      in
        if home <> "" andalso
           Option.mapPartial declaredAt (lookup home name) = place
        then home
        else path
      end

val topLevel = ref (#lookupVal PolyML.globalNameSpace)

fun freeze () =
  let
    fun add ((name, value), table) = Binarymap.insert (table, name, value)
    val table = foldl add (Binarymap.mkDict String.compare)
                      (#allVal PolyML.globalNameSpace ())
  in
    topLevel := (fn name => Binarymap.peek (table, name))
  end

fun members paths names =
  let
    fun member path (contents : PolyML.NameSpace.nameSpace) (name, found) =
      case (if path = "" then !topLevel name else #lookupVal contents name) of
          NONE => found
        | SOME value =>
          path :: name :: origin path name value ::
          Bool.toString (isTheorem value) :: found
    fun search (path, found) =
      case space path of
          NONE => found
        | SOME contents => foldl (member path contents) found names
  in
    foldl search [] paths
  end

fun fixities () =
  String.concatWith "\n"
    (map (String.concatWith " " o flat o PolyML.NameSpace.Infixes.print o #2)
         (#allFix PolyML.globalNameSpace ()))

(* Some versions of HOL4 start in a theory of this name, and others raise. *)
fun theory () = Theory.current_theory () handle Feedback.HOL_ERR _ => "scratch"

fun ancestors () =
  let
    fun folder theory =
      getOpt (Binarymap.peek (Meta.fileDirMap (), theory ^ "Theory.sml"), "")
  in
    List.concat (map (fn theory => [theory, folder theory])
                     (Theory.ancestry "-"))
  end

fun oracles th =
  List.filter (fn tag => tag <> "DISK_THM") (#1 (Tag.dest_tag (Thm.tag th)))

(* HOL4 knows a dependency by its theory and its number there. *)
val numbered : (Dep.depid, string) Binarymap.dict ref =
  ref (Binarymap.mkDict Dep.depid_compare)
val listed = ref (Binaryset.empty String.compare)

fun number theory (name, th) =
  case Tag.dep_of (Thm.tag th) of
      Dep.DEP_SAVED (id, _) =>
      numbered := Binarymap.insert (!numbered, id, theory ^ "Theory." ^ name)
    | Dep.DEP_UNSAVED _ => ()

fun stored binding = number (theory ()) binding

fun nameOf (id as (theory, _)) =
  (if Binaryset.member (!listed, theory) then ()
   else (listed := Binaryset.add (!listed, theory);
         app (number theory) (DB.thms theory handle Feedback.HOL_ERR _ => []));
   Binarymap.peek (!numbered, id))

fun dependencies th =
  List.mapPartial nameOf (Dep.depidl_of (Tag.dep_of (Thm.tag th)))

fun describe th =
  [TacticdTerms.goal (Thm.dest_thm th),
   String.concatWith " " (oracles th),
   String.concatWith " " (dependencies th)]

end;
