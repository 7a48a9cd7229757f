package score

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// A search that fails has no proof to learn from, and hard theorems are the ones to learn about. So
// a move also counts if it does what the person's proof does, as far as the two texts can tell.

var (
	quotation = regexp.MustCompile("[`‘]([^`’]*)[`’]")
	word      = regexp.MustCompile(`[A-Za-z][\w.']*`)
	induction = regexp.MustCompile("(?i)induct_on\\s*[`‘]\\s*([^\\s`’]+)|(\\w+?)_(?:strong)?ind(?:uct|uction)?\\b")
	// cues say that a proof has a step of some kind. They are for the moves that name nothing.
	cues = map[string]*regexp.Regexp{
		"stripping":   regexp.MustCompile(`(?i)strip_tac|rw`),
		"simplifying": regexp.MustCompile(`(?i)rw|simp|\b(r?fs|gv?s)\b`),
		"splitting":   regexp.MustCompile(`(?i)case_tac|caseeq|pairarg`),
		"chaining":    regexp.MustCompile(`(?i)\bres_tac|_assum`),
	}
)

// subjectOf returns the variable, relation or function of a text's first induction, and where that starts.
func subjectOf(text string) (subject string, start int) {
	places := induction.FindStringSubmatchIndex(text)
	if places == nil {
		return "", len(text)
	}
	return strings.ToLower(string(induction.ExpandString(nil, "$1$2", text, places))), places[0]
}

// passage is a part of a person's proof.
type passage struct {
	text          string
	names, quoted []string
}

func passageOf(text string) passage {
	p := passage{text: text}
	for _, inside := range quotation.FindAllStringSubmatch(text, -1) {
		p.quoted = append(p.quoted, strings.Join(strings.Fields(inside[1]), ""))
	}
	for _, name := range word.FindAllString(quotation.ReplaceAllString(text, ""), -1) {
		// In a move, a name is a theory's or else the script's own, unless it is a tactic's.
		if dot := strings.LastIndexByte(name, '.'); len(name) > 1 && (dot < 0 || strings.HasSuffix(name[:dot], "Theory")) {
			p.names = append(p.names, name[dot+1:])
		}
	}
	return p
}

func countAmong(wanted, all []string) (found float64) {
	for _, text := range wanted {
		if slices.Contains(all, text) {
			found++
		}
	}
	return found
}

// byCue is the agreement of a move that names nothing with a proof that has a step of its kind.
const byCue = 0.5

// agreement says, from 0 to 1, how far a passage bears out a move's terms and theorems.
func (p passage) agreement(t *Trial) float64 {
	move := passageOf(t.Tactic)
	named, names := countAmong(move.names, p.names), float64(len(move.names))
	switch {
	case t.Kind == "inducting":
		return (1 + named) / (1 + names)
	case len(move.quoted) > 0 && !strings.Contains(t.Tactic, "qpat_"):
		return countAmong(move.quoted[:1], p.quoted) * (1 + named) / (1 + names)
	case names > 0:
		return named * named / (names * names)
	case cues[t.Kind] != nil && cues[t.Kind].MatchString(p.text):
		return byCue
	}
	return 0
}

// noteAgreement works that out for each move that has left goals. It fades with each move on the
// way from the conjecture, and the more the less that agrees. A move before an induction is compared
// with what the person does before theirs.
func (s Search) noteAgreement() {
	const fading = 0.8
	subject, start := subjectOf(s[0].Proof)
	before, after := passageOf(s[0].Proof[:start]), passageOf(s[0].Proof[start:])
	type standing struct {
		share    float64
		inducted bool
	}
	goals := map[int]standing{0: {share: 1}}
	for i := range s {
		t, from := &s[i], goals[s[i].Goal]
		if t.Outcome != Branched {
			continue
		}
		var own float64
		switch inducts := t.Kind == "inducting"; {
		case inducts:
			if its, _ := subjectOf(t.Tactic); its == subject && its != "" && !from.inducted {
				own, from.inducted, t.starts = after.agreement(t), true, true
			}
		case from.inducted:
			own = after.agreement(t)
		default:
			own = before.agreement(t)
			t.starts = subject == "" && own >= byCue
		}
		t.agreement = from.share * own
		for _, goal := range t.Left {
			if share := fading * from.share * math.Sqrt(own); share > goals[goal].share {
				goals[goal] = standing{share, from.inducted}
			}
		}
	}
}
