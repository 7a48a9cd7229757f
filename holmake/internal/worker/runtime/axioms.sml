(* Finds the axioms beyond HOL4's own that a theorem rests on. A theorem loses
   the tags of its axioms when it is exported, so its dependencies are followed
   from theory to theory. *)
structure TacticdAxioms :>
sig
  (* Whether any loaded theory has such an axiom. *)
  val exist : unit -> bool
  val unusual : Thm.thm -> string list
end =
struct

fun theories () = TacticdNames.theory () :: Theory.ancestry "-"

fun stated () =
  let
    fun named theory =
      map (fn (name, th) => (theory ^ "." ^ name, th)) (DB.axioms theory)
  in
    List.concat (map named (List.filter (fn t => t <> "bool") (theories ())))
  end

fun exist () = not (null (stated ()))

fun idOf th =
  case Tag.dep_of (Thm.tag th) of
      Dep.DEP_SAVED (id, _) => SOME id
    | Dep.DEP_UNSAVED _ => NONE

fun uses th = Dep.depidl_of (Tag.dep_of (Thm.tag th))

fun byId () =
  let
    fun add ((_, th), table) =
      case idOf th of
          SOME id => Binarymap.insert (table, id, th)
        | NONE => table
  in
    foldl add (Binarymap.mkDict Dep.depid_compare)
          (List.concat (map DB.thms (theories ())))
  end

fun unusual th =
  let
    val stored = byId ()
    fun visit (id, seen) =
      if Binaryset.member (seen, id) then seen
      else
        foldl visit (Binaryset.add (seen, id))
              (getOpt (Option.map uses (Binarymap.peek (stored, id)), []))
    val own = case idOf th of SOME id => [id] | NONE => []
    val reached = foldl visit (Binaryset.empty Dep.depid_compare) (own @ uses th)
    fun isReached (_, axiom) =
      case idOf axiom of
          SOME id => Binaryset.member (reached, id)
        | NONE => false
  in
    map #1 (List.filter isReached (stated ()))
  end

end;
