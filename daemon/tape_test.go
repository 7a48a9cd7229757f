package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"io"
	"os"
	"os/signal"
	"slices"
	"testing"

	"tacticd/daemon/internal/base/api"
	"tacticd/examples"
	"tacticd/plugins/host"
)

var retape = flag.Bool("retape", false, "record the tapes in examples from the real HOL4")

// TestMain lets the test binary stand in for tacticd, as the daemon and as a predictor.
func TestMain(m *testing.M) {
	switch {
	case len(os.Args) == 2 && os.Args[1] == "daemon":
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
		defer stop()
		if client, err := NewClient(); err == nil {
			_ = client.Serve(ctx, os.Stderr)
		}
	case len(os.Args) == 3 && os.Args[1] == PredictorCommand:
		_ = host.ServeShipped(os.Args[2])
	default:
		m.Run()
	}
}

// TestTape makes a tape from the real HOL4, and wants playing it to find the same proofs.
func TestTape(t *testing.T) {
	client, err := NewClient()
	if err != nil {
		t.Fatal(err)
	}
	if _, _, err := client.HOL4(); err != nil {
		t.Skip("!!! SKIPPED: this test needs HOL4")
	}
	var tape string
	var live, played []string
	collect := func(proofs *[]string) Sink {
		return func(e Event) {
			if e.Result != nil {
				*proofs = append(*proofs, e.Result.Theorem+": "+e.Result.Proof)
			} else if e.Edited != nil {
				tape = e.Edited.After
			}
		}
	}
	err = errors.Join(client.inSandbox(t.Context(), func(sandbox *Client) error {
		if status, err := sandbox.holmake(t.Context(), Build{Stdout: io.Discard}, os.Environ()); status != 0 {
			return errors.Join(errors.New("the examples do not build"), err)
		}
		return sandbox.do(t.Context(), api.Request{Op: "taping", Args: []string{"tally", "score"}, Search: demoSearch}, collect(&live))
	}), client.inSandbox(t.Context(), func(sandbox *Client) error {
		return sandbox.do(t.Context(), api.Request{Op: "tape", Text: tape, Search: demoSearch}, collect(&played))
	}))
	if err != nil || len(live) != 7 || !slices.Equal(live, played) {
		t.Fatalf("error %v\nlive   %q\nplayed %q", err, live, played)
	}
	if *retape {
		if err := os.WriteFile("../examples/demo.tape", []byte(tape), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// TestFillTape wants the tape to be of the present script, and makes it anew if asked to.
func TestFillTape(t *testing.T) {
	text, err := examples.Files.ReadFile(unfinishedExample)
	tape := fillTape{Text: string(text)}
	data, _ := examples.Files.ReadFile("fill.tape")
	if client, _ := NewClient(); *retape {
		err = client.fillExample(t.Context(), func(e Event) { tape.Suggestions = append(tape.Suggestions, *e.Suggestion) })
		data, _ = json.MarshalIndent(tape, "", " ")
		err = errors.Join(err, os.WriteFile("../examples/fill.tape", append(data, '\n'), 0o644))
	}
	if err = errors.Join(err, json.Unmarshal(data, &tape)); err != nil || tape.Text != string(text) {
		t.Errorf(`%s has changed (%v): run "go test ./daemon -run Tape -retape"`, unfinishedExample, err)
	}
}

func TestChangedProofsGoFirst(t *testing.T) {
	theorem := func(name, statement string) string {
		return "Theorem " + name + ": " + statement + "\nProof cheat\nQED\n"
	}
	old := theorem("a", "p") + theorem("b", "q")
	if got := changedProofs(old, theorem("a", "p")+theorem("b", "r")); !slices.Equal(got, []int{len(theorem("a", "p") + "Theorem b: r\nProof ")}) {
		t.Errorf("a changed second proof gives %v", got)
	}
	if got := changedProofs(old, theorem("a", "r")+theorem("b", "q")); got != nil {
		t.Errorf("a changed first proof needs no pass of its own, but gives %v", got)
	}
}
