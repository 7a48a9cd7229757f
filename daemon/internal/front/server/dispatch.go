package server

import (
	"context"
	"fmt"
	"os"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/batch/afterbuild"
	"tacticd/daemon/internal/batch/evaluate"
	"tacticd/daemon/internal/batch/learn"
	"tacticd/daemon/internal/batch/prove"
	"tacticd/daemon/internal/edit/fill"
	"tacticd/daemon/internal/front/doctor"
	"tacticd/daemon/internal/front/taping"
	"tacticd/daemon/internal/hol/runner"
	"tacticd/daemon/internal/store/theories"
)

// operation answers a request. Its context ends when the command goes or the daemon stops.
type operation func(context.Context, api.Request, api.Sink) error

// wire says who answers each request.
func (s *server) wire() {
	predictors := s.runner.Predictors
	learned := theories.Commands{Theories: s.runner.Theories}
	script := fill.Commands{Runner: s.runner, Memory: s.memory}
	checks := doctor.Doctor{
		Paths:      s.paths,
		Theories:   s.runner.Theories,
		Predictors: predictors,
		SelfTest:   s.selfTest.Again,
	}
	s.always = map[string]operation{
		"hello":   s.hello,
		"status":  s.status,
		"stop":    s.shutDown,
		"tether":  s.tether,
		"stats":   learned.Stats,
		"show":    learned.Show,
		"forget":  learned.Forget,
		"export":  learned.Export,
		"import":  learned.Import,
		"dataset": learned.Dataset,
		"plugins": predictors.List,
		"use":     s.usePredictor,
		"check":   predictors.Check,
		"offline": predictors.Offline,
		"doctor":  checks.Run,
		"tape":    s.withRunner(taping.Play),
	}
	s.withHOL = map[string]operation{
		"building":    s.followBuild,
		"built":       s.finishBuild,
		"learn":       s.withRunner(learn.Run),
		"eval":        s.withRunner(evaluate.Run),
		"prove":       s.withRunner(prove.Run),
		"taping":      s.withRunner(taping.Make),
		"fill":        script.Fill,
		"audit":       script.Audit,
		"scripts":     s.runner.Scripts,
		"open":        script.Open,
		"review":      script.Review,
		"catch-up":    s.learner.Run,
		"learn-later": s.learner.After,
		"goal":        script.Goals,
		"next":        script.Next,
		"try":         script.Try,
		"find":        script.Find,
		"refute":      script.Refute,
	}
}

func (s *server) withRunner(
	run func(context.Context, *runner.Runner, api.Request, api.Sink) error,
) operation {
	return func(ctx context.Context, request api.Request, emit api.Sink) error {
		return run(ctx, s.runner, request, emit)
	}
}

func (s *server) dispatch(ctx context.Context, request api.Request, emit api.Sink) error {
	if op, ok := s.always[request.Op]; ok {
		return op(ctx, request, emit)
	}
	op, ok := s.withHOL[request.Op]
	if !ok {
		return fmt.Errorf(`the running daemon does not know %q: run "tacticd stop", then try again`,
			request.Op)
	}
	if s.paths.Install == nil {
		return s.paths.NoHOL
	}
	s.noteUser(request)
	if err := s.selfTest.Verdict(ctx); err != nil {
		return err
	}
	return op(ctx, request, emit)
}

func (s *server) describe() *api.Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	status := &api.Status{
		PID:      os.Getpid(),
		HOL4:     s.Version,
		Store:    s.paths.Store(),
		Socket:   s.paths.Socket(),
		Log:      s.paths.Log(),
		Settings: s.paths.Settings(),
		Busy:     s.busy - 1, // the connection that asks does not count
		Binary:   api.Binary,
	}
	if s.paths.Install != nil {
		status.HOLDir = s.paths.Install.Dir
	}
	return status
}

func (s *server) hello(_ context.Context, _ api.Request, emit api.Sink) error {
	emit(api.Event{Status: s.describe()})
	return nil
}

func (s *server) status(_ context.Context, _ api.Request, emit api.Sink) (err error) {
	status := s.describe()
	status.Warm = &api.Warm{}
	status.Workers, status.Checkpoints = s.runner.Workspace.Status()
	in, settingsErr := s.current()
	status.Predictor, status.PredictorPID, err = s.runner.Predictors.Serving(in, emit)
	if settingsErr != nil {
		emit.Warn("%v", settingsErr)
	}
	emit(api.Event{Status: status})
	return err
}

func (s *server) shutDown(context.Context, api.Request, api.Sink) error {
	s.stop()
	return nil
}

// usePredictor reloads the settings at once, so that the next command meets the new predictor.
func (s *server) usePredictor(ctx context.Context, request api.Request, emit api.Sink) error {
	if err := s.runner.Predictors.Use(ctx, request, emit); err != nil {
		return err
	}
	s.reload()
	return nil
}

// followBuild lasts as long as a command's build, and passes on what there is to say meanwhile.
func (s *server) followBuild(ctx context.Context, request api.Request, emit api.Sink) error {
	in, _ := settings.LoadFor(s.paths.Settings(), request.Folder) // a search reports a bad file
	stop := s.runner.Builds.Follow(request.Job, in.ProofTime, emit)
	defer stop()
	emit(api.Event{Status: s.describe()})
	<-ctx.Done()
	return nil
}

func (s *server) finishBuild(ctx context.Context, request api.Request, emit api.Sink) error {
	build := afterbuild.Build{Runner: s.runner, Memory: s.memory, Request: request, Emit: emit}
	build.Runs = s.runner.Builds.Finish(request.Job)
	return build.Finish(ctx)
}
