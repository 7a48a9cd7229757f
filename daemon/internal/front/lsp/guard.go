package lsp

import (
	"context"
	"errors"
	"fmt"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"tacticd/daemon/internal/base/parallel"
)

// errInternal starts the error of a panic.
var errInternal = errors.New("internal error")

// guard turns a panic into an error, and sends its stack to the editor's log. Whoever takes the
// lock releases it with defer, so the server can go on.
func (s *server) guard(work func() error) (err error) {
	failure := parallel.Guard(func() { err = work() })
	if caught, ok := errors.AsType[*parallel.PanicError](failure); ok {
		params := &protocol.LogMessageParams{Type: protocol.MessageTypeError, Message: valid(caught.Error())}
		_ = s.editor.LogMessage(s.life, params) // a closed connection shows in the read
		return fmt.Errorf("%w: %v", errInternal, caught.Value)
	}
	return err
}

// unasked runs work whose failure no reply can carry, and shows the user a panic in it.
func (s *server) unasked(work func()) {
	err := s.guard(func() error {
		work()
		return nil
	})
	if err != nil {
		s.complain(err)
	}
}

func (s *server) complain(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sayOnce(protocol.MessageTypeError, err.Error())
}

// guarded keeps a panic in a handler from ending the connection, as the library would have it.
func (s *server) guarded(handler jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (result any, err error) {
		isCall := request.IsCall()
		err = s.guard(func() (err error) {
			result, err = handler(ctx, request)
			return err
		})
		if !errors.Is(err, errInternal) {
			return result, err
		}
		if !isCall {
			s.complain(err)
		}
		return nil, jsonrpc2.NewError(jsonrpc2.InternalError, valid(err.Error()))
	}
}
