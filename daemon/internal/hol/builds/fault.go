package builds

import (
	"cmp"
	"fmt"
	"strings"

	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/rewriter"
)

// witness stands between a session and its process, and notes the proof that has failed last.
// HOL4's own output names neither the script nor the line.
type witness struct {
	session.HOL
	names  map[int]string // by proof, as the script computed them
	failed *holmake.Failed
}

// Next passes on the process's next event.
func (w *witness) Next() (holmake.Event, error) {
	event, err := w.HOL.Next()
	switch e := event.(type) {
	case holmake.Before:
		w.names[e.Proof], w.failed = e.Name, nil
	case holmake.Proved:
		w.failed = nil
	case holmake.Failed:
		w.failed = &e
	}
	return event, err
}

// fault describes the failure on one line, unless there was none or the script may have caught it.
func (w *witness) fault(script string, proofs []rewriter.Proof) string {
	f := w.failed
	if f == nil || f.Proof < 0 || f.Proof >= len(proofs) || !proofs[f.Proof].Settled {
		return ""
	}
	const most = 200 // a reason may quote a whole goal
	reason := strings.Join(strings.Fields(f.Reason), " ")
	proof := proofs[f.Proof]
	theorem := cmp.Or(rewriter.TheoremName(w.names[f.Proof]), proof.Name, proof.Variable, "a theorem")
	return fmt.Sprintf("%s:%d: %s: the proof fails: %.*s", script, proof.Line, theorem, most, reason)
}
