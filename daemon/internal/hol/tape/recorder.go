package tape

import (
	"time"

	"tacticd/daemon/internal/hol/session"
	"tacticd/holmake"
	"tacticd/holmake/term"
)

// Recorder stands between a session and the real HOL4, and fills a tape.
type Recorder struct {
	session.HOL
	tape    *Tape
	encoder term.Encoder
	goals   []term.Goal
	sent    []holmake.Batch
}

// NewRecorder starts recording onto a tape.
func NewRecorder(hol session.HOL, tape *Tape) *Recorder {
	return &Recorder{HOL: hol, tape: tape}
}

// Members records the answers.
func (r *Recorder) Members(structures, names []string) []holmake.Member {
	members := r.HOL.Members(structures, names)
	r.tape.Members = append(r.tape.Members, members...)
	return members
}

// Theorems lists none, since nothing of HOL4's library goes on a tape.
func (*Recorder) Theorems(string) ([]holmake.Theorem, error) { return nil, nil }

// Next records the event.
func (r *Recorder) Next() (holmake.Event, error) {
	e, err := r.HOL.Next()
	if err != nil {
		return nil, err
	}
	taped, err := encodeEvent(e, &r.encoder)
	r.tape.Events, r.tape.Definitions, r.goals = append(r.tape.Events, taped), r.encoder.Definitions(), held(e)
	return e, err
}

// Send has every tactic run, so that what is on the tape does not depend on timing.
func (r *Recorder) Send(batch holmake.Batch) {
	batch.Search, batch.Deadline = 0, time.Time{}
	for i := range batch.Runs {
		batch.Runs[i].Limit = max(batch.Runs[i].Limit, time.Second)
	}
	r.sent = append(r.sent, batch)
	r.HOL.Send(batch)
}

// Wait records the outcomes, without their times.
func (r *Recorder) Wait() ([]holmake.Outcome, holmake.Idle, error) {
	outcomes, _, err := r.HOL.Wait()
	for i, outcome := range outcomes {
		asked := r.sent[0].Runs[i]
		taped := run{
			Stop:    len(r.tape.Events),
			Goal:    r.encoder.Goal(r.goals[asked.Handle]),
			Tactic:  textOf(asked),
			Verdict: outcome.Verdict,
		}
		for _, left := range outcome.Left {
			taped.Left, r.goals = append(taped.Left, r.encoder.Goal(left)), append(r.goals, left)
		}
		if outcomes[i].Time = 0; outcome.Verdict != holmake.Raised {
			r.tape.Runs = append(r.tape.Runs, taped)
		}
	}
	r.sent = r.sent[1:]
	r.tape.Definitions = r.encoder.Definitions()
	return outcomes, holmake.Idle{}, err
}
