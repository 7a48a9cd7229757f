package lsp

import (
	"fmt"
	"strings"

	"go.lsp.dev/protocol"

	"tacticd/daemon/internal/base/api"
	"tacticd/rewriter"
)

// publish sends a document's marks. The lock is held, so that they arrive in order.
func (s *server) publish(d *document) {
	params := &protocol.PublishDiagnosticsParams{
		URI:         d.uri,
		Version:     protocol.NewOptional(d.version),
		Diagnostics: []protocol.Diagnostic{},
	}
	for _, m := range d.marks {
		params.Diagnostics = append(params.Diagnostics, d.diagnostic(m))
	}
	_ = s.editor.PublishDiagnostics(s.life, params) // a closed connection shows in the read
}

// diagnostic covers only a mark's first line, which leaves the rest of a proof readable.
func (d *document) diagnostic(m api.Mark) protocol.Diagnostic {
	severity, message := d.describe(m)
	if m.Fails {
		severity = protocol.DiagnosticSeverityError
	}
	return protocol.Diagnostic{
		Range:    d.lines.rangeOf(rewriter.Span{Start: m.Start, End: min(m.End, d.lines.end(m.Start))}),
		Severity: severity,
		Source:   protocol.NewOptional(name),
		Message:  protocol.String(valid(strings.TrimSpace(message))),
	}
}

func (d *document) describe(m api.Mark) (protocol.DiagnosticSeverity, string) {
	o := m.Outcome
	switch {
	case m.Error != "":
		return protocol.DiagnosticSeverityError, "the script stops here: " + m.Error
	case o == nil && d.trouble != "":
		return protocol.DiagnosticSeverityWarning, "not searched: " + d.trouble
	case o == nil && m.Fails:
		return protocol.DiagnosticSeverityError, "the proof fails; searching for a repair…"
	case o == nil:
		return protocol.DiagnosticSeverityHint, "searching for a proof…"
	case o.Unreached:
		return protocol.DiagnosticSeverityWarning, "this cheat was never reached"
	case o.False != nil:
		return protocol.DiagnosticSeverityError, joinLines(o.Verdict(), o.Fault, o.Progress())
	case !m.Solved():
		return protocol.DiagnosticSeverityWarning, joinLines(o.Verdict(), o.Fault, o.Cause(), o.Progress())
	}
	found, needs := "proof found: "+o.Proof, ""
	if m.Fails {
		found = "the proof fails; replace it with: " + o.Proof
	}
	if o.Changes != nil {
		found = "the proof fails"
	}
	for _, change := range o.Changes {
		found += fmt.Sprintf("; on line %d, %s", change.Place.Line, change)
	}
	if m.Chained {
		needs = "it needs the proofs that were found above it"
	}
	return protocol.DiagnosticSeverityInformation, joinLines(found, o.Fault, o.Cause(), needs, o.Caveat())
}

func joinLines(parts ...string) (text string) {
	for _, part := range parts {
		if part != "" {
			text += part + "\n"
		}
	}
	return text
}

// valid is for HOL4's words, which may be in any encoding. JSON's are in UTF-8.
func valid(text string) string { return strings.ToValidUTF8(text, "\ufffd") }
