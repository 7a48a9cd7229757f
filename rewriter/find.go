package rewriter

import (
	"slices"
	"strings"

	"tacticd/rewriter/internal/sml"
)

func (s *Script) findProofs(dec *sml.Dec) {
	firstProof := len(s.Proofs)
	switch dec.Form {
	case sml.Theorem, sml.Termination, sml.Resume:
		s.addProof(Proof{
			Line: s.line(dec.Start), Name: dec.Name, Settled: true, body: dec.Body, closing: dec.End,
			Stored: dec.Form == sml.Theorem, Termination: dec.Form == sml.Termination,
			Resumed: dec.Form == sml.Resume,
		})
	}
	for _, part := range dec.Parts {
		part.Walk(func(n *sml.Node) bool {
			switch {
			case n.Kind == sml.Apply:
				s.application(dec, n)
			case n.Kind == sml.Infix && n.Kids[1].Name == "$":
				operands := []*sml.Node{n.Kids[0], n.Kids[2]}
				s.application(dec, &sml.Node{Start: n.Start, End: n.End, Kids: operands})
			}
			return true
		})
	}
	s.findCheats(dec, firstProof)
}

func noExports(string, string) bool { return false }

// binding returns the script's own binding of an identifier, as far as that can be told without HOL4.
func (s *Script) binding(ident *sml.Node) *sml.Binding {
	if len(s.file.Named(ident.Name)) == 0 {
		return nil
	}
	return s.file.Resolve(ident.Name, ident.Start, noExports).Binding
}

func baseName(n *sml.Node) string {
	if n.Kind != sml.Ident {
		return ""
	}
	_, name := sml.SplitName(n.Name)
	return name
}

func hasSuffixFold(name, suffix string) bool {
	return len(name) >= len(suffix) && strings.EqualFold(name[len(name)-len(suffix):], suffix)
}

// proverArity gives the size of the tuple, ending in a tactic, that a function
// of this name takes, or 0. Scripts name their own wrappers after HOL4's, as in
// Store_thm or auto_prove; a wrong guess does not compile, and falls back.
func proverArity(name string) int {
	switch {
	case hasSuffixFold(name, "store_thm"), name == "store_thm_at", name == "prove_thm", name == "maybe_thm":
		return 3
	case strings.HasSuffix(name, "prove"), name == "Prove", name == "TAC_PROOF", name == "tstore_defn",
		name == "prove_goal", name == "default_prover", name == "tprove_no_defn":
		return 2
	}
	return 0
}

// application looks at a function applied to its arguments for a call of a prover.
func (s *Script) application(dec *sml.Dec, call *sml.Node) {
	name, last := baseName(call.Kids[0]), call.Kids[len(call.Kids)-1].Bare()
	if strings.HasPrefix(name, "temp_") && !strings.Contains(name, "simps") {
		s.notePrivateSyntax(last)
	}
	proof := Proof{Settled: isUnguarded(dec, call)}
	var naming *sml.Node
	switch arity := proverArity(name); {
	case name == "tDefine" && len(call.Kids) == 4:
		naming, proof.body = call.Kids[1].Bare(), call.Kids[3]
	case arity > 0 && last.Kind == sml.Tuple && len(last.Kids) == arity:
		proof.body = last.Kids[arity-1]
		if arity == 3 {
			naming, proof.Stored = last.Kids[0], true
		}
	default:
		return
	}
	if s.forwards(dec, proof.body.Bare()) {
		return
	}
	if naming != nil && naming.Kind == sml.String {
		proof.Name = TheoremName(strings.Trim(s.Text(spanOf(naming)), `"`))
	} else {
		proof.computed = naming
	}
	if dec.Form != sml.Function {
		proof.Variable = dec.Name
	}
	isPart := proof.Variable != "" && !proof.Stored && !isWhole(dec, call)
	proof.Auxiliary = isPart || slices.Contains(terminationProvers, name)
	proof.Line = s.line(call.Start)
	s.addProof(proof)
}

// terminationProvers are given a definition, and prove that it terminates.
var terminationProvers = []string{"tDefine", "tprove", "tstore_defn", "tprove_no_defn"}

// isWhole reports whether a declaration binds just what a call returns.
func isWhole(dec *sml.Dec, call *sml.Node) bool {
	return dec.Body != nil && spanOf(dec.Body.Bare()) == spanOf(call) &&
		(dec.Form == sml.Value || dec.Form == sml.Derived)
}

// isUnguarded reports whether a declaration starts with a call, and has no handler for its failure.
func isUnguarded(dec *sml.Dec, call *sml.Node) bool {
	if dec.Form == sml.Function || dec.Body == nil {
		return false
	}
	body := dec.Body.Bare()
	return body.Start == call.Start && body.Kind != sml.Other
}

// TheoremName removes the attributes from the name under which a theorem is stored.
func TheoremName(given string) string {
	name, _, _ := strings.Cut(given, "[")
	return strings.TrimSpace(name)
}

// forwards reports whether body is just the parameter of a wrapper whose callers count as the proofs.
func (s *Script) forwards(dec *sml.Dec, body *sml.Node) bool {
	if body.Kind != sml.Ident || proverArity(dec.Name) == 0 {
		return false
	}
	b := s.binding(body)
	return b != nil && b.Parameter
}

func (s *Script) notePrivateSyntax(argument *sml.Node) {
	if argument.Kind == sml.Tuple && len(argument.Kids) == 2 && argument.Kids[0].Kind == sml.String {
		s.private = append(s.private, strings.Trim(s.Text(spanOf(argument.Kids[0])), `"`))
	}
}

func (s *Script) addProof(proof Proof) {
	proof.Span = spanOf(proof.body)
	s.split(proof.body, func(n *sml.Node) {
		proof.Steps = append(proof.Steps, len(s.Steps))
		s.Steps = append(s.Steps, Step{spanOf(n), n})
		n.Walk(func(part *sml.Node) bool {
			if s.leavesTypesOpen(part) {
				s.terms = append(s.terms, part)
			}
			return part.Kind != sml.Quote
		})
	})
	s.Proofs = append(s.Proofs, proof)
}

// leavesTypesOpen reports whether n is a term quotation that states no type,
// so that another theory's overloading could read it otherwise.
func (s *Script) leavesTypesOpen(n *sml.Node) bool {
	return n.Kind == sml.Quote && (n.Name == "“" || n.Name == "``") && len(n.Kids) == 0 &&
		!strings.Contains(s.Text(spanOf(n)), ":")
}
