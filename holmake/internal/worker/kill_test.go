package worker

import (
	"strings"
	"testing"
	"time"
)

// spies say when a thread is killed that waits on a socket, or comes to do so. Only Poly/ML 5.9.1
// would crash at that. Killing takes its time, as it may on a crowded machine.
const spies = `val waiting : Thread.thread list ref = ref [];
val main = Thread.self ();
val killing = ref false;
structure Socket = struct open Socket
  fun select what =
    let val me = Thread.self ()
        fun leave () = waiting := List.filter (fn t => not (Thread.equal (t, me))) (!waiting)
    in waiting := me :: !waiting; (Socket.select what before leave ()) handle e => (leave (); raise e) end
end;
structure Thread = struct open Thread
  fun kill thread =
    (killing := true;
     OS.Process.sleep (Time.fromMilliseconds 500);
     print (if List.exists (fn t => equal (t, thread)) (!waiting) then "KILLED IN SELECT\n" else "killed\n");
     Thread.kill thread)
end;
fun deafUntil flag : unit = (while not (!flag) do ()) handle _ => deafUntil flag;
fun pressCtrlC () = Thread.interrupt main;
`

const searchTwice = `fun search () =
  (tacticd ([], boolSyntax.T); print "proved\n") handle SML90.Interrupt => print "interrupted\n";
val () = (search (); search ());
`

func TestNoThreadIsKilledAtASocket(t *testing.T) {
	const (
		soon   = `Thread.fork (fn () => (OS.Process.sleep (Time.fromMilliseconds 300); pressCtrlC ()), [])`
		silent = 3 * time.Second // for longer than an interrupted thread is given
	)
	for name, c := range map[string]struct {
		tactic string
		limit  time.Duration
		want   []string
	}{
		"Ctrl-C while the daemon thinks": {"fn g => (" + soon + "; NO_TAC g)", patience, []string{"interrupted"}},
		"Ctrl-C in a stubborn tactic": {
			"fn g => (" + soon + "; deafUntil (ref false); NO_TAC g)", patience, []string{"killed", "interrupted"},
		},
		"a late tactic that ends as it is killed": {
			"fn g => (deafUntil killing; NO_TAC g)", 200 * time.Millisecond, []string{"killed", "proved\nproved"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			h, requests := withHOL(t), 0
			output := h.loop(spies, searchTwice, func(conn *Conn, _ Request) {
				if requests++; requests == 1 {
					try(conn, c.tactic, c.limit)
					time.Sleep(silent)
				}
				conn.Use("ACCEPT_TAC TRUTH")
			})
			h.says(output, append(c.want, "proved")...)
			if strings.Contains(output, "KILLED IN SELECT") {
				t.Error(output)
			}
		})
	}
}

// TestATacticInASearchSendsNothing has a tactic delete a theorem, which a script's would report.
func TestATacticInASearchSendsNothing(t *testing.T) {
	const script = `val () = Theory.new_theory "a";
val _ = Theory.save_thm ("doomed", TRUTH);
val th = Tactical.TAC_PROOF (([], boolSyntax.T), Tacticd.proof 0 (fn () => Tacticd.hole 0 (ACCEPT_TAC TRUTH)))`
	h := withHOL(t)
	w, verdict := h.worker(""), Verdict("")
	h.run(w, script, func(Hole) {
		verdict = try(w.Conn, `fn g => (Theory.delete_binding "doomed"; ACCEPT_TAC TRUTH g)`, patience).Verdict
		w.Resume()
	})
	if verdict != OK {
		t.Errorf("the tactic is %q", verdict)
	}
}
