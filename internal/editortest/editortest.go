// Package editortest is an editor for the tests of the language server. It shares no code with
// that, nor with its library.
package editortest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf16"
)

// The parts of the protocol that the tests look at.
type (
	// Object is any parameters.
	Object = map[string]any
	// Position counts UTF-16 units.
	Position struct {
		Line      int `json:"line"`
		Character int `json:"character"`
	}
	// Range is from one position to another.
	Range struct {
		Start Position `json:"start"`
		End   Position `json:"end"`
	}
	// Diagnostic is a mark.
	Diagnostic struct {
		Range    Range
		Severity int
		Message  string
	}
	// Action is a quick fix.
	Action struct {
		Title   string
		Command Object
		Edit    struct {
			DocumentChanges []struct {
				TextDocument struct{ Version int }
				Edits        []struct {
					Range   Range
					NewText string
				}
			}
		}
	}
	// Message is any that the server sends.
	Message struct {
		ID     any
		Method string
		Params json.RawMessage
		Result json.RawMessage
		Error  *struct{ Code int }
	}
)

// Editor talks to one server, from the test's goroutine.
type Editor struct {
	testing.TB
	Texts    map[string]string // by path
	versions map[string]int
	calls    int

	mu    sync.Mutex // guards what follows
	out   io.Writer
	heard []Message
}

// New returns an editor that has not said anything yet.
func New(tb testing.TB, in io.Reader, out io.Writer) *Editor {
	e := &Editor{TB: tb, out: out, Texts: map[string]string{}, versions: map[string]int{}}
	go e.listen(bufio.NewReader(in))
	return e
}

func (e *Editor) listen(in *bufio.Reader) {
	for {
		var length int
		if _, err := fmt.Fscanf(in, "Content-Length: %d\r\n\r\n", &length); err != nil {
			return
		}
		var m Message
		if body, _ := io.ReadAll(io.LimitReader(in, int64(length))); json.Unmarshal(body, &m) != nil {
			return
		}
		if m.Method != "" && m.ID != nil {
			go e.send(Object{"id": m.ID, "result": nil})
		}
		e.mu.Lock()
		e.heard = append(e.heard, m)
		e.mu.Unlock()
	}
}

// Frame returns a body with its header.
func Frame(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }

// Write sends any bytes.
func (e *Editor) Write(text string) { _, _ = io.WriteString(e.out, text) } // a server that has gone gives no answer

func (e *Editor) send(message Object) {
	message["jsonrpc"] = "2.0"
	body, _ := json.Marshal(message) // it is plain data
	e.Write(Frame(string(body)))
}

// Notify sends a notification.
func (e *Editor) Notify(method string, params any) {
	e.send(Object{"method": method, "params": params})
}

// Ask sends a request, and returns its number.
func (e *Editor) Ask(method string, params any) int {
	e.calls++
	e.send(Object{"id": e.calls, "method": method, "params": params})
	return e.calls
}

// Heard returns the messages so far with some method, or for "" the answers.
func (e *Editor) Heard(method string) []Message {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(e.heard), func(m Message) bool { return m.Method != method })
}

// Until waits for something to hold, and says what was last seen if it never does.
func (e *Editor) Until(holds func() (seen any, ok bool)) {
	e.Helper()
	const patience = 2 * time.Minute
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		if seen, ok := holds(); ok {
			return
		} else if time.Now().After(deadline) {
			e.Fatalf("waited in vain, with %+v\nand the messages %q", seen, e.Shown())
		}
	}
}

// Answer waits for that of a request.
func (e *Editor) Answer(id int) (answer Message) {
	e.Helper()
	e.Until(func() (any, bool) {
		answers := e.Heard("")
		i := slices.IndexFunc(answers, func(m Message) bool { return m.ID == float64(id) })
		if i >= 0 {
			answer = answers[i]
		}
		return "no answer", i >= 0
	})
	return answer
}

// Call makes a request that must succeed.
func (e *Editor) Call(method string, params, result any) {
	e.Helper()
	answer := e.Answer(e.Ask(method, params))
	if answer.Error != nil {
		e.Fatalf("%s: error %d", method, answer.Error.Code)
	}
	e.decode(answer.Result, result)
}

func (e *Editor) decode(data json.RawMessage, value any) {
	e.Helper()
	if err := json.Unmarshal(data, value); value != nil && err != nil {
		e.Fatalf("%s: %v", data, err)
	}
}

// Start goes through the opening exchange.
func (e *Editor) Start() *Editor {
	e.Helper()
	e.Call("initialize", Object{"processId": nil, "rootUri": nil, "capabilities": Object{
		"window":    Object{"workDoneProgress": true},
		"workspace": Object{"workspaceEdit": Object{"documentChanges": true}},
	}}, nil)
	e.Notify("initialized", Object{})
	return e
}

// Document identifies a file.
func Document(path string) Object {
	return Object{"uri": (&url.URL{Scheme: "file", Path: path}).String()}
}

// Set opens a file with a text, or changes it to that.
func (e *Editor) Set(path, text string) {
	_, isOpen := e.Texts[path]
	e.Texts[path] = text
	e.versions[path]++
	document := Document(path)
	if document["version"] = e.versions[path]; isOpen {
		e.Notify("textDocument/didChange", Object{"textDocument": document, "contentChanges": []Object{{"text": text}}})
		return
	}
	document["languageId"], document["text"] = "sml", text
	e.Notify("textDocument/didOpen", Object{"textDocument": document})
}

// Close closes a file. Its versions go on when it is opened again.
func (e *Editor) Close(path string) {
	delete(e.Texts, path)
	e.Notify("textDocument/didClose", Object{"textDocument": Document(path)})
}

// Marks waits until those of a file's present text match some patterns, one each.
func (e *Editor) Marks(path string, patterns ...string) (marks []Diagnostic) {
	e.Helper()
	e.Until(func() (any, bool) {
		for _, m := range slices.Backward(e.Heard("textDocument/publishDiagnostics")) {
			var params struct {
				URI         string
				Version     int
				Diagnostics []Diagnostic
			}
			e.decode(m.Params, &params)
			if at, err := url.Parse(params.URI); err == nil && at.Path == path {
				marks = params.Diagnostics
				return params, params.Version == e.versions[path] &&
					slices.EqualFunc(marks, patterns, func(d Diagnostic, pattern string) bool {
						return regexp.MustCompile(pattern).MatchString(d.Message)
					})
			}
		}
		return nil, false
	})
	return marks
}

// Shown returns the messages that the user has been shown.
func (e *Editor) Shown() (texts []string) {
	for _, m := range e.Heard("window/showMessage") {
		var params struct{ Message string }
		e.decode(m.Params, &params)
		texts = append(texts, params.Message)
	}
	return texts
}

// Actions returns those at a range.
func (e *Editor) Actions(path string, at Range) (actions []Action) {
	e.Helper()
	e.Call("textDocument/codeAction",
		Object{"textDocument": Document(path), "range": at, "context": Object{"diagnostics": []any{}}}, &actions)
	return actions
}

// Do takes the action at a range whose title starts with some text.
func (e *Editor) Do(path string, at Range, title string) {
	e.Helper()
	actions := e.Actions(path, at)
	i := slices.IndexFunc(actions, func(a Action) bool { return strings.HasPrefix(a.Title, title) })
	if i < 0 {
		e.Fatalf("no %q among %+v", title, actions)
	}
	if actions[i].Command != nil {
		e.Call("workspace/executeCommand", actions[i].Command, nil)
		return
	}
	change, text := actions[i].Edit.DocumentChanges[0], e.Texts[path]
	if change.TextDocument.Version != e.versions[path] {
		e.Fatalf("an edit for version %d of %d", change.TextDocument.Version, e.versions[path])
	}
	for _, edit := range slices.Backward(change.Edits) {
		text = text[:offset(text, edit.Range.Start)] + edit.NewText + text[offset(text, edit.Range.End):]
	}
	e.Set(path, text)
}

func offset(text string, at Position) int {
	lines := strings.SplitAfter(text, "\n")
	before := utf16.Encode([]rune(lines[at.Line]))[:at.Character]
	return len(strings.Join(lines[:at.Line], "")) + len(string(utf16.Decode(before)))
}

// At returns the parameters for the place where a file first has some text.
func (e *Editor) At(path, text string) Object {
	before, _, _ := strings.Cut(e.Texts[path], text)
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return Object{"textDocument": Document(path), "position": Position{strings.Count(before, "\n"), len(utf16.Encode([]rune(line)))}}
}

// Hover returns what is shown there.
func (e *Editor) Hover(path, text string) string {
	e.Helper()
	var hover struct{ Contents struct{ Value string } }
	e.Call("textDocument/hover", e.At(path, text), &hover)
	return hover.Contents.Value
}
