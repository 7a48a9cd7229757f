package polish

import (
	"slices"
	"strings"
)

// synonyms are names that mostly do the same, the modern one first. A name and its capitals are
// synonyms too.
var synonyms = [][]string{
	{"rpt", "REPEAT"},
	{"metis_tac", "METIS_TAC", "prove_tac", "PROVE_TAC"},
	{"irule", "match_mp_tac", "MATCH_MP_TAC"},
	{"ho_match_mp_tac", "HO_MATCH_MP_TAC", "recInduct"},
	{"eq_tac", "iff_tac", "EQ_TAC"},
	{"decide_tac", "DECIDE_TAC", "ARITH_TAC"},
	{"Induct", "INDUCT_TAC", "LIST_INDUCT_TAC"},
	{"qexists_tac", "qexists", "Q.EXISTS_TAC"},
	{"qspec_then", "Q.SPEC_THEN", "Q.ISPEC_THEN"},
	{"qspecl_then", "Q.SPECL_THEN", "Q.ISPECL_THEN"},
	{"qpat_x_assum", "Q.PAT_X_ASSUM"},
	{"qpat_assum", "Q.PAT_ASSUM"},
	{"qid_spec_tac", "Q.ID_SPEC_TAC"},
	{"qx_gen_tac", "Q.X_GEN_TAC"},
	{"qabbrev_tac", "Q.ABBREV_TAC"},
	{"qunabbrev_tac", "Q.UNABBREV_TAC"},
}

// modernNames are those of today's style that have capitals, or no capital twin.
var modernNames = strings.Fields(`rw simp fs gs gvs rfs csimp dsimp Induct Induct_on Cases Cases_on
	PairCases PairCases_on completeInduct_on measureInduct_on recInduct WF_REL_TAC EVAL_TAC CCONTR_TAC
	CASE_TAC TOP_CASE_TAC IF_CASES_TAC AP_TERM_TAC AP_THM_TAC TRY NO_TAC using oneline drule drule_all dxrule irule_at sg
	pairarg_tac rename rename1 ntac by suffices_by`)

// neutralNames make a tactic's arguments, in any style.
var neutralNames = strings.Fields(`Once Ntimes GSYM SYM SF AC Abbr Excl Cong Any Pos cj iffLR iffRL SRULE
	AllCaseEqs CaseEq DECIDE MATCH_MP SPEC_ALL GEN_ALL CONJUNCT1 CONJUNCT2 DB.fetch fetch o
	DNF_ss SFY_ss ETA_ss CONJ_ss ARITH_ss srw_ss THEN ORELSE`)

func isModern(name string) bool {
	return slices.Contains(modernNames, name) ||
		name == strings.ToLower(name) && !strings.HasSuffix(name, "_ss") && !strings.Contains(name, ".") &&
			(strings.Contains(name, "_") || slices.ContainsFunc(synonyms, func(s []string) bool { return s[0] == name }))
}

// synonymsOf returns a name's, from the modern to the old.
func synonymsOf(name string) []string {
	for _, group := range synonyms {
		if slices.Contains(group, name) {
			return group
		}
	}
	for _, ending := range []string{"_tac", "_assum", "_then", "_every"} {
		if lower := strings.ToLower(name); strings.HasSuffix(lower, ending) && !strings.Contains(name, ".") {
			return []string{lower, strings.ToUpper(name)}
		}
	}
	return []string{name}
}

// family is a kind of tactic that takes a list of theorems.
type family int

const (
	noFamily   family = iota
	stripper          // it simplifies, and takes the conclusion apart
	simplifier        // of the conclusion alone
	full              // and of the assumptions too
	rewriter          // with no simpset
	firstOrder        // a prover
)

// familyOf judges by the text before the list.
func familyOf(head string) family {
	name := strings.ToLower(baseName(firstName(head)))
	switch {
	case slices.Contains([]string{"fs", "gs", "gvs", "rfs", "lfs", "fsrw_tac"}, name), strings.Contains(name, "full_simp"):
		return full
	case name == "rw", name == "lrw", strings.HasSuffix(name, "rw_tac"):
		return stripper
	case strings.HasSuffix(name, "simp"), strings.HasSuffix(name, "simp_tac"):
		return simplifier
	case strings.HasSuffix(name, "rewrite_tac"):
		return rewriter
	case name == "metis_tac", name == "prove_tac", strings.HasSuffix(name, "meson_tac"):
		return firstOrder
	}
	return noFamily
}

var (
	modernHeads = []string{"rw", "simp", "fs", "gvs", "metis_tac"}
	oldHeads    = []string{
		"SRW_TAC []", "SRW_TAC [ARITH_ss]", "ASM_SIMP_TAC (srw_ss ())", "FULL_SIMP_TAC (srw_ss ())", "METIS_TAC",
	}
)

func isNameCharacter(c rune) bool {
	return c == '_' || c == '\'' || c == '.' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

func firstName(text string) string {
	text = strings.TrimLeft(text, "(")
	if end := strings.IndexFunc(text, func(c rune) bool { return !isNameCharacter(c) }); end >= 0 {
		return text[:end]
	}
	return text
}

// baseName takes the structure off a name, unless the name is always written with it.
func baseName(name string) string {
	if strings.HasPrefix(name, "Q.") || name == "DB.fetch" {
		return name
	}
	return name[strings.LastIndexByte(name, '.')+1:]
}

// renamed replaces each name in the code of a tactic.
func renamed(text string, rename func(string) string) string {
	var out strings.Builder
	copied, start := 0, -1
	scan(text+" ", func(i int, c rune, in region) {
		if in == inCode && isNameCharacter(c) {
			if start < 0 {
				start = i
			}
		} else if start >= 0 {
			out.WriteString(text[copied:start] + rename(text[start:i]))
			copied, start = i, -1
		}
	})
	return out.String() + text[copied:]
}

func namesIn(text string) (names []string) {
	renamed(text, func(name string) string {
		if name[0] > '9' {
			names = append(names, name)
		}
		return name
	})
	return names
}
