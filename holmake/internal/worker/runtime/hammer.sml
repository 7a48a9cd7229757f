(* HolyHammer's premise selection and translation. The daemon runs E itself, and
   reads its answer. *)
structure TacticdHammer :> sig end =
struct

val premises = 128

fun export goal folder =
  let
    val names = mlNearestNeighbor.thmknn_wdep (mlThmData.create_thmdata ())
                  premises (mlFeature.fea_of_goal true goal)
  in
    hhExportFof.fof_export_pb folder
      (boolSyntax.list_mk_imp goal,
       mlThmData.thml_of_namel (aiLib.first_n premises names))
  end

fun local_name name =
  let val prefix = mlThmData.namespace_tag ^ "Theory."
  in
    if String.isPrefix prefix name then String.extract (name, size prefix, NONE)
    else name
  end

val others = !TacticdServe.extension

fun command held ["export", goal, folder] =
    ((export (#1 (held goal)) folder; [])
     handle e => [exnMessage e])
  | command _ ("lemmas" :: names) = map local_name names
  | command held other = others held other

val () = TacticdServe.extension := command

end;
