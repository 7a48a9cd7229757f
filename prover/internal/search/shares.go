package search

// There is always another new goal that looks as good as most, so by their rates alone some choices
// would never come up, and no run would show the model where they pay. These are their least shares
// of the time at and below a goal.
const (
	ownShare   = 0.15 // for its own moves, so that more time tries more there, and for longer
	lemmaShare = 0.15 // for the search for lemmas, whose turns are long
)

// resisted is the seconds after which a goal's branches of one goal are each visited once. The moves
// of a goal tell more than its looks do, and by then listing them costs little.
const resisted = 0.1

// overdue reports whether something at a goal has had less than its least share. That is the
// branch that it returns, or if that is nil, the goal's own moves.
func (b *best) overdue(v *vertex) (br *branch, ok bool) {
	if v.own < ownShare*v.spent && b.next(v.agenda) != nil {
		return nil, true
	}
	for _, br := range v.branches {
		if len(br.left) != 1 || br.left[0].dead || br.left[0].visiting || br.left[0].proof != nil {
			continue
		}
		goal := br.left[0]
		if goal.lemmas != nil && goal.spent < lemmaShare*v.spent || goal.spent == 0 && v.spent > resisted {
			return br, true
		}
	}
	return nil, false
}
