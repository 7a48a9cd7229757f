package score

// Trial is one line of the log of a search: a goal that it met, or a move that it tried on one.
// A search's goals come first, from number 0, which is its conjecture.
type Trial struct {
	Theory  string `json:"theory,omitempty"`
	Theorem string `json:"theorem,omitempty"`
	Goal    int    `json:"goal"`
	// Outcome is Proved or Open for a goal, and any other for a move.
	Outcome Ending `json:"outcome"`
	// Seconds is what the move ran for, or was spent on the goal and below it.
	Seconds  float64 `json:"seconds"`
	Features Vector  `json:"features"`
	// History has the features that change during a search, as they were when a move began.
	History Vector `json:"history,omitempty"`
	// Histories has those of a goal as it came to each level of time, from its first visit on.
	Histories []Vector `json:"histories,omitempty"`
	// Recorded says of a goal that the person's own proof meets it. It is known only for subgoals.
	Recorded bool `json:"recorded,omitempty"`
	// Proof is the text of that proof, on the line of the conjecture.
	Proof string `json:"proof,omitempty"`

	// Entry has those of the move that led to a goal, and Context those that only its moves see.
	Entry   Vector `json:"entry,omitempty"`
	Context Vector `json:"context,omitempty"`

	Generator string  `json:"generator,omitempty"`
	Kind      string  `json:"kind,omitempty"`
	Tactic    string  `json:"tactic,omitempty"`
	Limit     float64 `json:"limit,omitempty"`
	// Outlasted is the limit at which the move has timed out before.
	Outlasted float64 `json:"outlasted,omitempty"`
	// Request is the line, counted from the search's first, of the request that listed the move.
	Request int   `json:"request,omitempty"`
	Left    []int `json:"left,omitempty"`
	// OnProof says that the move has closed its goal, or that all which it left were proved.
	OnProof bool `json:"on_proof,omitempty"`
	// Needless says that the proof of the last goal that it left also proves its own.
	Needless bool `json:"needless,omitempty"`

	agreement float64 // with the person's proof
	starts    bool    // it is that proof's first induction, or agrees with a proof that has none
}

// Ending is what came of a goal or a move.
type Ending string

// The endings.
const (
	Proved Ending = "proved"
	Open   Ending = "open"
	False  Ending = "false" // tests have refuted the goal

	Closed   Ending = "closed"
	Branched Ending = "branched" // it left goals as no move had before
	Repeated Ending = "repeated" // it left those of an earlier one
	Failed   Ending = "failed"   // or changed nothing
	TimedOut Ending = "timeout"
	Listed   Ending = "listed" // it was a request for more moves
)

// IsGoal reports whether the trial is of a goal.
func (t *Trial) IsGoal() bool { return t.Outcome == Proved || t.Outcome == Open || t.Outcome == False }
