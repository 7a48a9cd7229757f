(* The tools of TacticdRefute. Each paragraph is compiled by itself, and left out
   if the script has not loaded a library that it names. *)
local
  open boolSyntax
  fun named name = Term.mk_var (name, Type.bool)
  val (a, b, c) = (named "a", named "b", named "c")
  fun cases (yes, no) = mk_disj (mk_conj (a, yes), mk_conj (mk_neg a, no))
  (* Not by tautLib, which starts a SAT solver. *)
  fun law sides =
    Conv.REWR_CONV (Drule.SPEC_ALL (Drule.EQT_ELIM
      (Ho_Rewrite.REWRITE_CONV [boolTheory.FORALL_BOOL]
                               (list_mk_forall ([a, b, c], mk_eq sides)))))
  val set = Type.--> (Type.alpha, Type.bool)
  val (s, t) = (Term.mk_var ("s", set), Term.mk_var ("t", set))
  val x = Term.mk_var ("x", Type.alpha)
  val members = mk_forall (x, mk_eq (mk_IN (x, s), mk_IN (x, t)))
  val unfold = Conv.THENC (Rewrite.PURE_REWRITE_CONV [boolTheory.IN_DEF],
                           Conv.DEPTH_CONV Thm.BETA_CONV)
  val extension =
    Thm.TRANS (Conv.FUN_EQ_CONV (mk_eq (s, t))) (Thm.SYM (unfold members))
in
  val () = TacticdRefute.addPushes
    [law (mk_neg (mk_neg a), a),
     law (mk_neg (mk_conj (a, b)), mk_disj (mk_neg a, mk_neg b)),
     law (mk_neg (mk_disj (a, b)), mk_conj (mk_neg a, mk_neg b)),
     law (mk_neg (mk_imp (a, b)), mk_conj (a, mk_neg b)),
     law (mk_imp (a, b), mk_disj (mk_neg a, b)),
     law (mk_eq (a, b), cases (b, mk_neg b)),
     law (mk_neg (mk_eq (a, b)), cases (mk_neg b, b)),
     law (mk_cond (a, b, c), cases (b, c)),
     law (mk_neg (mk_cond (a, b, c)), cases (mk_neg b, mk_neg c)),
     TacticdRefute.underNegation (Conv.REWR_CONV extension),
     TacticdRefute.underNegation Conv.FUN_EQ_CONV]
end;

val () = TacticdRefute.addPushes
  [Conv.REWR_CONV markerTheory.Abbrev_def,
   TacticdRefute.underNegation (Conv.REWR_CONV markerTheory.Abbrev_def)];

val () = TacticdRefute.addPushes
  [TacticdRefute.underNegation (Conv.REWR_CONV finite_mapTheory.FLOOKUP_EXT)];

val () = General.:= (TacticdRefute.evaluate, computeLib.EVAL_CONV);

(* Two closed states are compared at each key that either names, and elsewhere. *)
local
  open boolSyntax Thm Drule
  infix THENC
  val op THENC = Conv.THENC
  fun keys domain t =
    let
      fun key part =
        if combinSyntax.is_update part then Option.SOME (lhand part)
        else if is_eq part then Option.SOME (rhs part)
        else Option.NONE
      fun fits k = Term.type_of k = domain andalso List.null (Term.free_vars k)
    in
      List.filter fits (List.mapPartial key
                          (HolKernel.find_terms (Option.isSome o key) t))
    end
  fun compute facts =
    Conv.QCONV (simpLib.SIMP_CONV (BasicProvers.srw_ss ())
                                  (combinTheory.APPLY_UPDATE_THM :: facts) THENC
                computeLib.EVAL_CONV)
  fun differ t key =
    EQF_INTRO (NOT_INTRO (DISCH t
      (Conv.CONV_RULE (compute []) (AP_THM (ASSUME t) key))))
  fun agree t x keys =
    let
      val at = concl (AP_THM (ASSUME t) x)
      fun cases [] others = EQT_ELIM (compute others at)
        | cases (key :: rest) others =
          let val same = mk_eq (x, key)
              val other = ASSUME (mk_neg same)
          in
            DISJ_CASES (SPEC same boolTheory.EXCLUDED_MIDDLE)
                       (EQT_ELIM (compute [ASSUME same] at))
                       (cases rest (other :: Conv.GSYM other :: others))
          end
    in
      EQT_INTRO (EXT (GEN x (cases keys [])))
    end
  fun compare t =
    let
      val (domain, _) = Type.dom_rng (Term.type_of (lhs t))
      val named = keys domain t
    in
      if List.null named orelse Bool.not (List.null (Term.free_vars t))
      then Conv.NO_CONV t
      else Lib.tryfind (differ t) named
           handle Feedback.HOL_ERR _ => agree t (Term.genvar domain) named
    end
in
  val () = General.:= (TacticdRefute.compareStates, Conv.ONCE_DEPTH_CONV compare)
end;

val () = General.:= (TacticdRefute.simplify, fn theorems =>
  simpLib.SIMP_CONV (BasicProvers.srw_ss ()) theorems);

val () = General.:= (TacticdRefute.simplify, fn theorems =>
  simpLib.SIMP_CONV (simpLib.++ (BasicProvers.srw_ss (), numSimps.ARITH_ss))
                    theorems);

val () = TacticdRefute.addRewrites
  [boolTheory.FORALL_BOOL, boolTheory.PULL_EXISTS,
   boolTheory.DISJ_IMP_THM, boolTheory.FORALL_AND_THM, boolTheory.EXISTS_OR_THM,
   boolTheory.LEFT_AND_OVER_OR, boolTheory.RIGHT_AND_OVER_OR,
   boolTheory.EXISTS_UNIQUE_THM, boolTheory.LET_THM];

val () = TacticdRefute.addRewrites
  [pairTheory.FORALL_PROD, pairTheory.EXISTS_PROD, oneTheory.FORALL_ONE];

val () = TacticdRefute.addRewrites
  [pred_setTheory.SUBSET_DEF, pred_setTheory.EXTENSION,
   pred_setTheory.DISJOINT_DEF];

val () = TacticdRefute.addRewrites [boolTheory.FUN_EQ_THM];

val () = TacticdRefute.addRewrites
  [finite_mapTheory.FLOOKUP_UPDATE, finite_mapTheory.FAPPLY_FUPDATE_THM,
   finite_mapTheory.FLOOKUP_EXT, finite_mapTheory.DOMSUB_FUPDATE_THM,
   finite_mapTheory.FLOOKUP_FUNION, finite_mapTheory.FLOOKUP_DRESTRICT];

(* A clause for SUC n must also fit a numeral. *)
val () = General.:= (TacticdRefute.prepare, fn th =>
  Thm.CONJ th (Conv.CONV_RULE numLib.SUC_TO_NUMERAL_DEFN_CONV th)
  handle Feedback.HOL_ERR _ => th);

(* Spells out the numbers below a bound. *)
local
  fun spell t =
    let val (small, bound) = numSyntax.dest_less t
    in
      if numSyntax.is_numeral bound andalso
         Bool.not (List.null (Term.free_vars small))
      then Conv.THENC (Conv.THENC (Conv.RAND_CONV numLib.num_CONV,
                                   Conv.REWR_CONV prim_recTheory.LESS_THM),
                       Conv.TRY_CONV (Conv.RAND_CONV spell)) t
      else Conv.NO_CONV t
    end
  val atMost = Conv.THENC (Conv.REWR_CONV arithmeticTheory.LESS_OR_EQ,
                           Conv.LAND_CONV spell)
in
  val () = TacticdRefute.addDeciders
    [numLib.ARITH_CONV, Conv.ONCE_DEPTH_CONV (Conv.ORELSEC (spell, atMost))]
end;

val () = TacticdRefute.addDeciders [intLib.ARITH_CONV];

val () = TacticdRefute.addDeciders
  [simpLib.SIMP_CONV (simpLib.++ (BasicProvers.srw_ss (),
                                  boolSimps.COND_elim_ss)) []];

val () = General.:= (TacticdRefute.lastResort, fn t =>
  Drule.EQT_INTRO (metisLib.METIS_PROVE [] t));
