package library

// probe is what HOL4 has said of whether its simplifier applies a theorem unasked.
type probe struct {
	tacit bool
	after int // so many theorems; 0 if it has not been asked
}

// NeedsProbe reports whether that is to be asked. A script may change its simpset, so an answer
// lasts only for some theorems.
func (l *Library) NeedsProbe(name string) bool {
	const lasts = 16
	p := l.profiles[name]
	return p != nil && (p.probe.after == 0 || len(l.theorems)-p.probe.after > lasts)
}

// NoteProbe keeps the answer.
func (l *Library) NoteProbe(name string, tacit bool) {
	l.profiles[name].probe = probe{tacit, len(l.theorems)}
}

// IsTacit is true of a theorem that the simplifier is known to apply unasked.
func (l *Library) IsTacit(name string) bool {
	p := l.profiles[name]
	return p != nil && p.probe.tacit && !l.NeedsProbe(name)
}
