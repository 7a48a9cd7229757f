package lsp

import (
	"slices"
	"strings"
	"testing"

	"tacticd/daemon/internal/base/api"
	"tacticd/internal/editortest"
	"tacticd/rewriter"
)

func TestANewHoverCancelsTheLast(t *testing.T) {
	l := newLab(t)
	l.Start().Set(script, two)
	l.next("review")
	first := l.Ask("textDocument/hover", l.At(script, "cheat"))
	older := l.next("goal")
	second := l.Ask("textDocument/hover", l.At(script, "by"))
	newer := l.next("goal")
	l.Until(func() (any, bool) { return "the first hover at work", older.ctx.Err() != nil })
	if answer := l.Answer(first); answer.Error == nil || answer.Error.Code != -32800 || newer.ctx.Err() != nil {
		t.Errorf("the first is answered with %+v, and the second has %v", answer, newer.ctx.Err())
	}
	l.Hover(script, "Theorem b") // the cursor has left the proof
	if answer := l.Answer(second); answer.Error == nil || newer.ctx.Err() == nil {
		t.Errorf("the second is answered with %+v", answer)
	}
}

func TestTextBelowAFixCanOutdateIt(t *testing.T) {
	const above = "val a = prove (p, cheat)"
	for name, c := range map[string]struct {
		before, after string
		stays         bool
	}{
		"a comment":      {";\n(* one *)\n", ";\n(* other *)\n", true},
		"a new module":   {";\nval b = c;\n", ";\nval b = cLib.c;\n", false},
		"a module less":  {";\nval b = cLib.c;\n", ";\nval b = c;\n", false},
		"a handler":      {"\n\nTheorem b = c;\n", "\n\nhandle _ => c;\nTheorem b = c;\n", false},
		"the end is cut": {";\n(* one *)\n", "", false},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.Start().Set(script, above+c.before)
			l.next("review").finds(0, "found")
			marks := l.Marks(script, "found")
			l.Set(script, above+c.after)
			if actions := l.Actions(script, marks[0].Range); (len(actions) > 0) != c.stays {
				t.Errorf("it offers %+v", actions)
			}
		})
	}
}

func TestAnEditPastWhatWasCheckedIsNotOffered(t *testing.T) {
	l := newLab(t)
	l.Start().Set(script, two)
	start := strings.Index(two, "cheat")
	m := api.Mark{Span: rewriter.Span{Start: start, End: start + len("cheat")}}
	m.Through = strings.Index(two, "Theorem b")
	m.Outcome = &api.Suggestion{Proof: "wide", Edits: []api.Edit{{Start: start, End: len(two), Text: "wide"}}}
	l.next("review").emit(api.Event{Mark: &m})
	l.Set(script, two[:len(two)-len("QED\r\n")])
	if actions := l.Actions(script, editortest.Range{End: editortest.Position{Line: 9}}); len(actions) > 0 {
		t.Errorf("it offers %+v", actions)
	}
}

func TestApplyAllMakesEachEditOnce(t *testing.T) {
	insertion := api.Edit{Start: 5, End: 5, Text: " >> x"}
	own, below := api.Edit{Start: 20, End: 25}, api.Edit{Start: 40, End: 45}
	got := allEdits([]api.Mark{
		{Joint: []api.Edit{insertion}},
		{Chained: true, Outcome: &api.Suggestion{Edits: []api.Edit{insertion, own}}},
		{Joint: []api.Edit{below}},
	})
	if want := []api.Edit{insertion, own, below}; !slices.Equal(got, want) {
		t.Errorf("the edits are %+v, want %+v", got, want)
	}
}
