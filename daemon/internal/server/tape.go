package server

import (
	"context"
	"tacticd/daemon/internal/api"
)

func (s *server) playTape(ctx context.Context, request api.Request, emit api.Sink) error { return nil }
