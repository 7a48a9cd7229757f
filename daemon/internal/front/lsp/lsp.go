// Package lsp is the language server. It keeps an editor's unsaved texts, has the daemon review each
// as it changes, and turns the marks that come back into diagnostics and quick fixes. It runs no
// HOL4 itself, and so answers whatever HOL4 is doing.
package lsp

import (
	"context"
	"errors"
	"io"
	"runtime"
	"sync"
	"sync/atomic"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
)

// Daemon makes one request of the daemon. It is safe for concurrent use.
type Daemon func(context.Context, api.Request, api.Sink) error

const name = "tacticd"

type server struct {
	protocol.UnimplementedServer
	daemon Daemon
	search api.Search
	editor protocol.Client

	life    context.Context // of all work for the editor
	end     context.CancelFunc
	working sync.WaitGroup
	exited  context.CancelFunc
	slots   chan struct{} // for the reviews of scripts that are not being typed in
	tokens  atomic.Int64

	// What the editor can do is set once, before any work starts.
	showsProgress, checksVersions bool
	initialized, shutDown         atomic.Bool

	mu        sync.Mutex // guards what follows, and all that the documents hold
	documents map[uri.URI]*document
	said      map[string]bool
	learning  map[string]bool // the ancestors that have been asked for
	// endHover cancels the latest hover, if there has been one.
	endHover context.CancelFunc
}

// ErrAbrupt is the error when an editor has said exit without asking for a shutdown.
var ErrAbrupt = errors.New("the editor sent exit before shutdown")

// Serve talks to an editor until that says exit, or its input or the context ends.
func Serve(ctx context.Context, in io.Reader, out io.Writer, search api.Search, daemon Daemon) error {
	s := &server{
		daemon:    daemon,
		search:    search,
		slots:     make(chan struct{}, max(runtime.NumCPU(), 2)),
		documents: map[uri.URI]*document{},
		said:      map[string]bool{},
		learning:  map[string]bool{},
	}
	talking, exited := context.WithCancel(ctx)
	defer exited()
	s.exited = exited
	s.life, s.end = context.WithCancel(talking)
	defer s.rest()
	stream := newStream(in, out, s.end)
	conn := jsonrpc2.NewConn(stream, jsonrpc2.WithCodec(codec{}))
	s.editor = protocol.ClientDispatcher(conn)
	handler := s.inTurn(protocol.ServerHandler(s, jsonrpc2.MethodNotFoundHandler))
	conn.Go(talking, s.forgiving(protocol.CancelHandler(s.guarded(handler))))
	select {
	case <-conn.Done():
		return conn.Err()
	case <-talking.Done():
	}
	if ctx.Err() == nil && !s.shutDown.Load() {
		return ErrAbrupt
	}
	return ctx.Err()
}

// forgiving keeps a bad notification, which can have no answer, from ending the connection.
func (*server) forgiving(handler jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (any, error) {
		isCall := request.IsCall()
		// The library reuses a request's context, which one derived from it may outlive.
		result, err := handler(context.WithoutCancel(ctx), request)
		switch {
		case !isCall:
			return nil, nil
		case errors.Is(err, jsonrpc2.ErrParse): // the message is JSON, or it would not have come here
			return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, err.Error())
		}
		return result, err
	}
}

// inTurn refuses what comes before initialize or after shutdown.
func (s *server) inTurn(handler jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (any, error) {
		isFirst := request.Method() == protocol.MethodInitialize
		switch {
		case request.Method() == protocol.MethodExit:
		case s.shutDown.Load(), isFirst && s.initialized.Load():
			return nil, jsonrpc2.ErrInvalidRequest
		case !isFirst && !s.initialized.Load():
			return nil, jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "initialize comes first")
		}
		return handler(ctx, request)
	}
}

// Initialize offers only what HOL4's own language server can be asked for as well, or lacks.
func (s *server) Initialize(_ context.Context, params *protocol.InitializeParams) (*protocol.InitializeResult, error) {
	isSet := func(flag *bool) bool { return flag != nil && *flag }
	can := params.Capabilities
	s.showsProgress = can.Window != nil && isSet(can.Window.WorkDoneProgress)
	s.checksVersions = can.Workspace != nil && can.Workspace.WorkspaceEdit != nil &&
		isSet(can.Workspace.WorkspaceEdit.DocumentChanges)
	s.initialized.Store(true)
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: name},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync: &protocol.TextDocumentSyncOptions{
				OpenClose: new(true),
				Change:    new(protocol.TextDocumentSyncKindFull),
				Save:      protocol.Boolean(true),
			},
			HoverProvider:          protocol.Boolean(true),
			CodeActionProvider:     protocol.Boolean(true),
			ExecuteCommandProvider: protocol.ExecuteCommandOptions{Commands: []string{searchLonger}},
		},
	}, nil
}

func (s *server) Shutdown(context.Context) error {
	s.shutDown.Store(true)
	s.rest()
	return nil
}

func (s *server) Exit(context.Context) error {
	s.exited()
	return nil
}

// rest cancels all work, and waits for it.
func (s *server) rest() {
	s.mu.Lock()
	s.end()
	s.mu.Unlock()
	s.working.Wait()
}

// spawn starts work in the background, unless the server is at rest. The lock is held.
func (s *server) spawn(work func()) {
	if s.life.Err() == nil {
		s.working.Go(func() { s.unasked(work) })
	}
}

func (s *server) DidOpen(_ context.Context, params *protocol.DidOpenTextDocumentParams) error {
	item := params.TextDocument
	if !item.URI.IsFile() || holmake.TheoryOf(item.URI.FsPath()) == "" {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if old := s.documents[item.URI]; old != nil {
		old.close()
	}
	d := newDocument(s.life, item)
	s.documents[item.URI] = d
	s.publish(d)
	s.spawn(func() { s.follow(d) })
	s.spawn(func() { s.watchInputs(d) })
	return nil
}

func (s *server) DidChange(_ context.Context, params *protocol.DidChangeTextDocumentParams) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if d := s.documents[params.TextDocument.URI]; d != nil {
		d.change(params.TextDocument.Version, changed(d.Source, params.ContentChanges))
		s.publish(d)
	}
	return nil
}

// DidSave starts again on the scripts that name the saved one's theory, and on those that could not be run.
func (s *server) DidSave(_ context.Context, params *protocol.DidSaveTextDocumentParams) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, d := range s.documents {
		if d.trouble != "" || s.restsOn(d, params.TextDocument.URI, 0) {
			d.restart()
			s.publish(d)
		}
	}
	return nil
}

// restsOn reports whether a document names a script's theory, or that of another document that does.
func (s *server) restsOn(d *document, script uri.URI, depth int) bool {
	for _, other := range s.documents {
		if depth < len(s.documents) && other != d && d.names(other.path) &&
			(other.uri == script || s.restsOn(other, script, depth+1)) {
			return true
		}
	}
	return false
}

func (s *server) DidClose(_ context.Context, params *protocol.DidCloseTextDocumentParams) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if d := s.documents[params.TextDocument.URI]; d != nil {
		d.close()
		d.marks = nil
		s.publish(d)
		delete(s.documents, d.uri)
	}
	return nil
}
