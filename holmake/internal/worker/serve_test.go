package worker

import (
	"testing"
	"time"
)

const conjunction = `val () = Theory.new_theory "a";
fun spin () : unit = while true do ();
val goal = boolSyntax.mk_conj (boolSyntax.T, boolSyntax.mk_conj (boolSyntax.F, boolSyntax.T));
val th = Tactical.TAC_PROOF (([], goal), Tacticd.proof 0 (fn () => Tacticd.hole 0 NO_TAC))`

func runOne(t *testing.T, w *Worker, batch Batch, run Run) Outcome {
	t.Helper()
	batch.Runs = []Run{run}
	w.Send(batch)
	outcomes, _, err := w.Wait()
	if err != nil {
		t.Fatal(err)
	}
	return outcomes[0]
}

func TestReleasedHandlesAreGivenOutAgain(t *testing.T) {
	h := withHOL(t)
	w := h.worker("")
	h.run(w, conjunction, func(Hole) {
		split := func(handle int) Outcome {
			return runOne(t, w, Batch{}, Run{Handle: handle, Code: Code{Text: "CONJ_TAC", Key: 1}, Limit: patience})
		}
		before := split(0)
		split(before.First + 1)
		w.Release(before.First)
		after := split(0)
		if after.First != before.First || len(after.Left) != 2 || after.Left[1].Hash() != before.Left[1].Hash() {
			t.Errorf("%+v, and then %+v", before, after)
		}
		if inner := split(after.First + 1); inner.First != after.First+2 || !inner.Left[0].Conclusion.Is("F") {
			t.Errorf("%+v", inner)
		}
		w.Admit()
	})
}

func TestANetLimitCountsOnlyTheTacticsOwnWork(t *testing.T) {
	h := withHOL(t)
	w := h.worker("")
	h.run(w, conjunction, func(Hole) {
		const waits = "fn g => (OS.Process.sleep (Time.fromMilliseconds 600); CONJ_TAC g)"
		for _, c := range []struct {
			net    bool
			tactic string
			want   Verdict
		}{
			{false, waits, Late},
			{true, waits, OK},
			{true, "fn g => (spin (); CONJ_TAC g)", Late},
			{true, "fn g => (OS.Process.sleep (Time.fromSeconds 1000); CONJ_TAC g)", Late},
		} {
			run := Run{Code: Code{Text: c.tactic}, Limit: 300 * time.Millisecond}
			if got := runOne(t, w, Batch{Net: c.net}, run); got.Verdict != c.want {
				t.Errorf("%+v gives %+v", c, got)
			}
		}
		w.Admit()
	})
}

func TestAGoalThatIsTooLargeToSendCostsOnlyItsLimit(t *testing.T) {
	h := withHOL(t)
	w := h.worker("")
	h.run(w, conjunction, func(Hole) {
		// Its parts are shared, so it is made at once, and has 2^50 nodes under a binder.
		const huge = `fn _ => let open Term boolSyntax val x = mk_var ("x", Type.bool) val y = mk_var ("y", Type.bool)
			val body = Lib.funpow 50 (fn t => mk_conj (t, t)) T
			in ([([], Term.subst [{redex = y, residue = body}] (mk_forall (x, y)))], hd) end`
		run := Run{Code: Code{Text: huge}, Limit: 100 * time.Millisecond}
		if got := runOne(t, w, Batch{Oracles: []string{"*"}}, run); got.Verdict != Late {
			t.Errorf("%+v", got)
		}
		w.Admit()
	})
}

func TestACompiledNameFollowsATheoremThatIsStoredAgain(t *testing.T) {
	const script = `val () = Theory.new_theory "a";
fun hole goal = Tactical.TAC_PROOF (([], goal), Tacticd.proof 0 (fn () => Tacticd.hole 0 NO_TAC));
val _ = Theory.save_thm ("fact", boolTheory.TRUTH);
val _ = hole boolSyntax.T;
val () = Theory.delete_binding "fact";
val _ = Theory.save_thm ("fact", boolTheory.EQ_REFL);
val _ = hole (Thm.concl boolTheory.EQ_REFL)`
	h := withHOL(t)
	w := h.worker("")
	run := Run{
		Code:     Code{Text: "ACCEPT_TAC (hd " + TheoremList + ")", Key: 1},
		Theorems: []Code{{Text: `(DB.fetch "-" "fact")`, Key: 2}},
		Limit:    patience,
	}
	closed := 0
	h.run(w, script, func(Hole) {
		if got := runOne(t, w, Batch{}, run); got.Verdict == OK {
			closed++
		}
		w.Admit()
	})
	if closed != 2 {
		t.Errorf("%d goals of 2 were closed", closed)
	}
}
