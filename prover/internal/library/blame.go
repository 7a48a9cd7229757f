package library

// Blame notes whether rewriting with some theorems timed out. Those that have never been seen to
// end take most of the blame.
func (l *Library) Blame(names []string, timedOut bool) {
	total := 0.0
	for _, name := range names {
		if p := l.profiles[name]; p != nil && timedOut {
			total += p.Risk()
		} else if p != nil {
			p.ended++
		}
	}
	const goalItself = 0.1 // the risk that it would time out with no theorem
	for _, name := range names {
		if p := l.profiles[name]; p != nil && timedOut {
			l.blamed[p] = true
			p.blame += p.Risk() / (total + goalItself)
		}
	}
}

// Forgive lets all blame fade, before a new search. A suspect is left out of lists, and so would
// otherwise never be seen to end.
func (l *Library) Forgive() {
	const kept, forgotten = 0.7, 0.05
	for p := range l.blamed {
		if p.blame *= kept; p.blame < forgotten {
			p.blame = 0
			delete(l.blamed, p)
		}
	}
}

// Risk estimates the chance that a theorem makes the simplifier time out.
func (p *Profile) Risk() float64 {
	prior := 0.2
	if p.Unruly {
		prior = 0.6
	}
	return (p.blame + prior) / (p.blame + float64(p.ended) + 2)
}

// Suspect reports whether a theorem seems to make the simplifier loop.
func (l *Library) Suspect(name string) bool {
	p := l.profiles[name]
	return p != nil && p.IsSuspect()
}

// IsSuspect is Suspect for a theorem at hand.
func (p *Profile) IsSuspect() bool { return p.Risk() > 0.36 }
