(* Has the kernel prove that a statement is false, by the daemon's steps. *)
structure TacticdRefute :>
sig
  type conv = Term.term -> Thm.thm
  (* What the script's libraries offer. *)
  val evaluate : conv ref
  val simplify : (Thm.thm list -> conv) ref
  val lastResort : conv ref
  val compareStates : conv ref             (* functions that are finite tables *)
  val prepare : (Thm.thm -> Thm.thm) ref   (* a definition, for rewriting *)
  val addDeciders : conv list -> unit
  val addPushes : conv list -> unit        (* they bring out a connective *)
  val addRewrites : Thm.thm list -> unit   (* they expand what is finite *)
  val underNegation : conv -> conv
end =
struct

open General Option List Thm Drule Conv boolSyntax
infix THENC ORELSEC

type conv = Term.term -> Thm.thm

val evaluate = ref ALL_CONV
val simplify = ref Rewrite.REWRITE_CONV
val lastResort = ref NO_CONV
val compareStates = ref NO_CONV
val prepare = ref (fn th : Thm.thm => th)
val deciders : conv list ref = ref []
val rewrites : Thm.thm list ref = ref []
val pushes = ref [NOT_FORALL_CONV]

fun addDeciders more = deciders := !deciders @ more
fun addPushes more = pushes := !pushes @ more
fun addRewrites more = rewrites := !rewrites @ more

fun underNegation conv t = if is_neg t then RAND_CONV conv t else NO_CONV t
fun push t = FIRST_CONV (!pushes) t

exception Unproved

(* Runs a conversion for a share of the time that is left. *)
fun within deadline share conv t =
  let val left = Time.toMicroseconds (Time.- (deadline, Time.now ()))
  in
    if LargeInt.<= (left, 0) then NONE
    else
      case TacticdLimit.limited
             (Time.fromMicroseconds (LargeInt.div (left, share)))
             (fn () => QCONV conv t) of
          TacticdLimit.Returned th => SOME th
        | _ => NONE
  end

(* Simplifies, and unfolds definitions a level at a time, since some loop. *)
fun unfolding evaluator definitions rounds t =
  let
    fun settled t = Term.aconv t T orelse Term.aconv t F
    fun unless conv t = if settled t then ALL_CONV t else TRY_CONV conv t
    fun again t =
      if rounds = 0 then ALL_CONV t
      else (CHANGED_CONV (Rewrite.PURE_ONCE_REWRITE_CONV definitions) THENC
            unfolding evaluator definitions (Int.- (rounds, 1))) t
    fun decide t = (FIRST_CONV (map CHANGED_CONV (!deciders)) THENC
                    unless (!simplify (!rewrites))) t
  in
    (unless evaluator THENC unless (!simplify []) THENC
     unless (!compareStates) THENC
     unless (!simplify (!rewrites)) THENC unless decide THENC unless again) t
  end

val maxRounds = 24

fun leaf deadline definitions t =
  let
    fun proved (share, conv) =
      Option.mapPartial (Lib.total EQT_ELIM) (within deadline share conv t)
    fun first [] = raise Unproved
      | first (way :: others) =
        case proved way of SOME th => th | NONE => first others
  in
    first [(3, !evaluate), (3, unfolding (!evaluate) definitions maxRounds),
           (2, unfolding ALL_CONV definitions maxRounds),
           (1, TRY_CONV (!simplify (!rewrites)) THENC !lastResort)]
  end

fun underNegations conv t =
  if is_neg t then RAND_CONV (underNegations conv) t else conv t

(* Proves a formula by some steps, and returns those that are left. *)
fun follow {deadline, terms, theorems, shown, named} =
  let
    val definitions = map (!prepare) theorems
    fun through conv t steps =
      let val equation = conv t
          val (th, rest) = prove (rhs (concl equation)) steps
      in (EQ_MP (SYM equation) th, rest) end
    and prove t steps =
      case steps of
          "leaf" :: rest => (leaf deadline definitions t, rest)
        | "show" :: rest => (shown := SOME (t, hd rest); prove t rest)
        | "unfold" :: n :: rest =>
          let val th = nth (theorems, valOf (Int.fromString n))
              val ways = map (REWR_CONV o SPEC_ALL) (CONJUNCTS (SPEC_ALL th))
          in through (underNegations (FIRST_CONV ways)) t rest end
        | step :: rest =>
          if step = "both" andalso is_conj t then both t rest
          else if step = "left" andalso is_disj t then
            Lib.apfst (fn th => DISJ1 th (Term.rand t)) (prove (lhand t) rest)
          else if step = "right" andalso is_disj t then
            Lib.apfst (DISJ2 (lhand t)) (prove (Term.rand t) rest)
          else if is_exists t then witness t step rest
          else through push t steps
        | [] => raise Unproved
    and both t steps =
      let val (left, rest) = prove (lhand t) steps
      in Lib.apfst (CONJ left) (prove (Term.rand t) rest) end
    and witness t step steps =
      let
        val value = nth (terms, valOf (Int.fromString (hd steps)))
        val (v, body) = dest_exists t
        val instance = Term.subst [{redex = v, residue = value}] body
      in
        if step = "named" then named := (v, value) :: !named else ();
        Lib.apfst (EXISTS (t, value)) (prove instance (tl steps))
      end
  in
    prove
  end

(* Writes records by their fields, as people do. *)
fun readable t =
  if Term.is_abs t then Term.mk_abs (Lib.apsnd readable (Term.dest_abs t))
  else
    let
      val (head, parts) = Lib.apsnd (map readable) (strip_comb t)
      val ty = Term.type_of t
    in
      if not (null parts) andalso TypeBase.is_record_type ty andalso
         TypeBase.is_constructor head
      then TypeBase.mk_record
             (ty, ListPair.zip (map #1 (TypeBase.fields_of ty), parts))
      else Term.list_mk_comb (head, parts)
    end

fun text t = Parse.term_to_string (readable t handle Feedback.HOL_ERR _ => t)

(* The false conclusion with its arguments evaluated, or "" if it has none. *)
fun sides deadline theorems (t, step) =
  let
    fun through conv t =
      getOpt (Option.map (rhs o concl) (within deadline 3 conv t), t)
    val plainly = TRY_CONV (!evaluate) THENC TRY_CONV (!simplify [])
    val wholly = unfolding (!evaluate) (map (!prepare) theorems) maxRounds
    fun value t =
      if Lib.can Type.dom_rng (Term.type_of t) then through plainly t
      else through wholly (through plainly t)
    fun strip (t, holds) =
      if is_neg t then strip (dest_neg t, not holds) else (t, holds)
    val (atom, holds) = strip (t, true)
    val (head, parts) = strip_comb atom
    fun signed t = text (if holds then t else mk_neg t)
    fun truth holds = if holds then T else F
    val first = step = "left"
  in
    if is_eq atom andalso Term.type_of (lhs atom) = Type.bool
    then signed (mk_eq (truth first, truth (first = holds)))
    else if not (Term.is_const head) orelse null parts orelse
            not (is_eq atom) andalso
            Lib.mem (#Thy (Term.dest_thy_const head)) ["bool", "min"] andalso
            #Name (Term.dest_thy_const head) <> "IN"
    then ""
    else signed (Term.list_mk_comb (head, map value parts))
  end

fun fetch name =
  case String.fields (fn c => c = #".") name of
      [holder, own] =>
      let val theory = String.substring (holder, 0, Int.- (String.size holder, 6))
      in DB.fetch theory own end
    | _ => DB.fetch "-" name

(* Printing may take its time, whatever the proof has left. *)
val showing = Time.fromMilliseconds 400

fun refute limit oracles definitions numbers steps names =
  let
    val words = String.tokens Char.isSpace
    val all = TacticdDecode.terms definitions
    val terms =
      map (fn n => Vector.sub (all, valOf (Int.fromString n))) (words numbers)
    val deadline = Time.+ (Time.now (), Time.fromMilliseconds
                                          (valOf (LargeInt.fromString limit)))
    val (shown, named) = (ref NONE, ref [])
    val denial = mk_neg (hd terms)
    val theorems =
      map (fn name => fetch name handle Feedback.HOL_ERR _ => boolTheory.TRUTH)
          (words names)
    val (th, _) =
      follow {deadline = deadline, terms = tl terms, shown = shown, named = named,
              theorems = theorems}
             denial (words steps)
    fun binding (v, value) =
      if is_arb value then [] else [#1 (Term.dest_var v), text value]
  in
    if Term.aconv (concl th) denial andalso null (hyp th) andalso
       List.all (fn tag => Lib.mem tag (words oracles)) (TacticdNames.oracles th)
    then "false" ::
         sides (Time.+ (Time.now (), showing)) theorems (valOf (!shown)) ::
         concat (map binding (rev (!named)))
    else ["unsound"]
  end

val others = !TacticdServe.extension

fun command _ ["refute", limit, oracles, definitions, numbers, steps, names] =
    (refute limit oracles definitions numbers steps names
     handle e => [exnMessage e])
  | command held other = others held other

val () = TacticdServe.extension := command

end;
