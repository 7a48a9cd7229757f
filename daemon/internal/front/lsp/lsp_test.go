package lsp

import (
	"bufio"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/internal/editortest"
	"tacticd/rewriter"
)

const (
	script = "/work/a b/aScript.sml"
	two    = "Theorem a: ∀𝔸. p\r\nProof ‘∀x. 𝔸’ by cheat\r\nQED\r\n\r\nTheorem b: q\r\nProof cheat\r\nQED\r\n"
)

// call is a request that the test is to answer.
type call struct {
	api.Request
	ctx  context.Context
	emit api.Sink
	done chan error
}

// lab is a server between an editor and a test that plays the daemon.
type lab struct {
	*editortest.Editor
	calls  chan call
	busy   atomic.Int64
	input  io.Closer
	served chan error
}

func newLab(t *testing.T) *lab {
	t.Parallel()
	requests, toServer := io.Pipe()
	answers, toEditor := io.Pipe()
	l := &lab{Editor: editortest.New(t, answers, toServer), calls: make(chan call, 99), input: toServer, served: make(chan error, 1)}
	go func() { l.served <- Serve(t.Context(), requests, toEditor, api.Search{}, l.daemon) }()
	return l
}

func (l *lab) daemon(ctx context.Context, request api.Request, emit api.Sink) error {
	if request.Op == "open" {
		return nil
	}
	l.busy.Add(1)
	defer l.busy.Add(-1)
	c := call{request, ctx, emit, make(chan error, 1)}
	l.calls <- c
	select {
	case err := <-c.done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l *lab) next(op string) call {
	l.Helper()
	select {
	case c := <-l.calls:
		if c.Op != op {
			l.Fatalf("asked for %s, want %s", c.Op, op)
		}
		return c
	case <-time.After(time.Minute):
		l.Fatalf("never asked for %s", op)
		return call{}
	}
}

// finds reports on a cheat of the request's text, with no proof for "".
func (c call) finds(cheat int, proof string) {
	source, _ := rewriter.Parse(c.Text, nil)
	span := source.Cheats[cheat]
	m := api.Mark{Span: span, Proof: source.Proofs[cheat].Span, Through: source.Pieces()[cheat].End, Time: 5 * time.Second}
	m.Outcome = &api.Suggestion{Replaces: "cheat", Proof: proof, Reason: api.NoProofIn + "5 s"}
	if proof != "" {
		m.Joint = []api.Edit{{Start: span.Start, End: span.End, Text: proof}}
		m.Outcome.Edits = m.Joint
	}
	c.emit(api.Event{Mark: &m})
}

func TestMarksTurnIntoFixes(t *testing.T) {
	l := newLab(t)
	l.Start().Set(script, two)
	marks := l.Marks(script, "searching", "searching")
	if want := (editortest.Position{Line: 1, Character: 18}); marks[0].Range.Start != want {
		t.Errorf("the cheat is at %v, want %v", marks[0].Range.Start, want)
	}
	review := l.next("review")
	review.finds(0, "one")
	review.finds(1, "other")
	review.done <- nil
	l.Marks(script, "proof found: one", "proof found: other")
	l.Do(script, marks[1].Range, "Replace cheat with: other")
	l.Marks(script, "proof found: one") // which nothing below it can change
	l.Do(script, marks[1].Range, "Apply all")
	if want := strings.NewReplacer("by cheat", "by one", "cheat", "other").Replace(two); l.Texts[script] != want {
		t.Errorf("the text is %q", l.Texts[script])
	}
	var steps string
	for _, m := range l.Heard("$/progress") {
		steps += string(m.Params)
	}
	for _, want := range []string{`"begin"`, `"1 of 2"`} {
		if !strings.Contains(steps, want) {
			t.Errorf("the progress lacks %s: %s", want, steps)
		}
	}
}

func TestAnEditOutdatesWorkAndFixes(t *testing.T) {
	l := newLab(t)
	l.Start().Set(script, two)
	old := l.next("review")
	old.finds(1, "stale")
	marks := l.Marks(script, "searching", "stale")
	l.Set(script, strings.Replace(two, ". p", ". r", 1))
	l.Marks(script, "searching", "searching")
	<-old.ctx.Done()
	old.finds(0, "late")
	if actions := l.Actions(script, marks[1].Range); len(actions) != 0 {
		t.Errorf("it offers %+v", actions)
	}
	if review := l.next("review"); review.Text != l.Texts[script] || review.Text[review.Focus-1] != 'r' {
		t.Errorf("the next review is at %d of %q", review.Focus, review.Text)
	}
}

func TestSearchingLonger(t *testing.T) {
	l := newLab(t)
	l.Start().Set(script, two)
	review := l.next("review")
	review.finds(1, "")
	l.Do(script, l.Marks(script, "searching", "no proof in 5 s")[1].Range, "Search longer (30 s)")
	longer := l.next("review")
	if longer.Search.Time != 30*time.Second || !slices.Equal(longer.Fresh, []int{strings.LastIndex(two, "cheat")}) {
		t.Errorf("it asks for %+v", longer.Request)
	}
	longer.finds(1, "deep")
	review.finds(1, "")
	review.finds(0, "")
	l.Marks(script, "no proof", "deep")
}

func TestAHoverCanBeCancelledAndBlocksNothing(t *testing.T) {
	l := newLab(t)
	l.Start().Set(script, two)
	l.next("review")
	id := l.Ask("textDocument/hover", l.At(script, "cheat"))
	hover := l.next("goal")
	if want := (api.Position{Line: 2, Column: len("Proof ‘∀x. 𝔸’ by c")}); hover.Places[0] != want {
		t.Errorf("it asks about %v, want %v", hover.Places[0], want)
	}
	if text := l.Hover(script, "Theorem b"); text != "" {
		t.Errorf("outside a proof it shows %q", text)
	}
	l.Notify("$/cancelRequest", editortest.Object{"id": id})
	if answer := l.Answer(id); answer.Error == nil || answer.Error.Code != -32800 || hover.ctx.Err() == nil {
		t.Errorf("the answer is %+v", answer)
	}
}

func TestATroubleIsToldOnce(t *testing.T) {
	l := newLab(t)
	l.Start()
	for _, text := range []string{two, two + " ", two + "  "} {
		l.Set(script, text)
		l.next("review").done <- errors.New("what it needs does not build:\nafter " + time.Now().String())
		l.Marks(script, "not searched", "not searched")
	}
	if shown := l.Shown(); len(shown) != 1 || !strings.Contains(shown[0], "Run Holmake in /work/a b") {
		t.Errorf("it shows %q", shown)
	}
}

func TestOpenGoalsAreTriedAgainAfterLearning(t *testing.T) {
	l := newLab(t)
	l.Start().Set(script, two)
	review := l.next("review")
	review.emit(api.Event{Note: "learning", Unlearned: &api.Unlearned{Scripts: []string{"baseScript.sml"}}})
	review.finds(0, "")
	review.done <- nil
	l.Marks(script, "no proof")
	l.next("catch-up").done <- nil
	l.next("review").finds(0, "learned")
	l.Marks(script, "learned")
}

func TestMalformedMessagesEndNothing(t *testing.T) {
	l := newLab(t)
	if early := l.Answer(l.Ask("textDocument/hover", nil)); early.Error == nil || early.Error.Code != -32002 {
		t.Errorf("before initialize it answers %+v", early)
	}
	l.Start()
	for _, body := range []string{"", "{", "[]", "7", "\xff", `{"jsonrpc":"2.0"}`, `{"jsonrpc":"2.0","id":99,"result":1}`} {
		l.Write(editortest.Frame(body))
	}
	l.Write("Content-Length: many\r\n\r\n{}")
	l.Write("Content-Length: 99999999999999\r\n\r\nrubbish")
	for _, params := range []any{nil, 7, editortest.Object{}, editortest.Object{"textDocument": "x"}} {
		for _, method := range []string{"didOpen", "didChange", "didSave", "didClose", "unheardOf"} {
			l.Notify("textDocument/"+method, params)
		}
		l.Notify("$/cancelRequest", params)
		for _, method := range []string{"textDocument/hover", "textDocument/codeAction", "workspace/executeCommand"} {
			l.Answer(l.Ask(method, params))
		}
	}
	if unknown := l.Answer(l.Ask("unheardOf", editortest.Object{})); unknown.Error == nil || unknown.Error.Code != -32601 {
		t.Errorf("an unknown method gets %+v", unknown)
	}
	l.Set("/work/aLib.sml", two)
	l.Set(script, two)
	if review := l.next("review"); review.Args[0] != script {
		t.Errorf("it reviews %s", review.Args[0])
	}
}

func TestEachEndingEndsAllWork(t *testing.T) {
	for name, c := range map[string]struct {
		end  func(*lab)
		want error
	}{
		"shutdown": {func(l *lab) {
			if l.Call("shutdown", nil, nil); l.busy.Load() != 0 {
				l.Error("work goes on after the shutdown")
			}
			l.Notify("exit", nil)
		}, nil},
		"exit alone":   {func(l *lab) { l.Notify("exit", nil) }, ErrAbrupt},
		"end of input": {func(l *lab) { _ = l.input.Close() }, nil},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.Start().Set(script, two)
			l.next("review").emit(api.Event{Note: "learning", Unlearned: &api.Unlearned{Scripts: []string{"baseScript.sml"}}})
			l.next("catch-up")
			c.end(l)
			if err := <-l.served; !errors.Is(err, c.want) || l.busy.Load() != 0 {
				t.Errorf("it ends with %v, and %d requests", err, l.busy.Load())
			}
		})
	}
}

func TestPositionsGoThereAndBack(t *testing.T) {
	random, parts := rand.New(rand.NewPCG(1, 6)), []string{"a", "∀", "‘", "𝔸", "\t", "\n", "\r\n", "\r "}
	for range 200 {
		text, offsets := "", []int{0}
		for range 12 {
			text += parts[random.IntN(len(parts))]
			offsets = append(offsets, len(text))
		}
		for _, offset := range offsets {
			if l := linesOf(text); l.offset(l.position(offset)) != offset {
				t.Fatalf("%d of %q is at %v", offset, text, l.position(offset))
			}
		}
	}
}

func FuzzReadFrame(f *testing.F) {
	f.Add("rubbish\r\n\r\n", "{}")
	f.Add("Content-Length: -1\r\n", "Content-Length: 1\r\n\r\n")
	f.Fuzz(func(t *testing.T, rubbish, body string) {
		got, err := readFrame(bufio.NewReader(strings.NewReader(rubbish + editortest.Frame(body))))
		if !strings.Contains(strings.ToLower(rubbish), "length") && (err != nil || string(got) != body) {
			t.Errorf("read %q, %v", got, err)
		}
	})
}
