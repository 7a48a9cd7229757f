package server

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/fsnotify/fsnotify"
	"github.com/rs/zerolog"

	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/hol/workspace"
)

// debounce lets the several events of one save lead to one reload.
const debounce = 50 * time.Millisecond

// current returns the user's last good settings, and what is wrong with their file now.
func (s *server) current() (settings.Settings, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.settings, s.settingsErr
}

func (s *server) budget() workspace.Budget {
	in, _ := s.current()
	return workspace.Budget{
		Memory: int64(in.WorkerMemory),
		Disk:   int64(in.CheckpointDisk),
		Idle:   in.WorkerIdle,
	}
}

// reload reads the user's settings, and ends the predictors that they no longer call for.
func (s *server) reload() {
	loaded, err := settings.Load(s.paths.Settings())
	s.mu.Lock()
	s.settingsErr = err
	if err == nil {
		s.settings = loaded
	}
	in := s.settings
	s.mu.Unlock()
	if err != nil {
		s.Log.Warn().Err(err).Msg("settings")
	}
	level, _ := zerolog.ParseLevel(in.LogLevel) // checked when it was read
	zerolog.SetGlobalLevel(level)
	s.working(0) // the time until the exit may have changed
	s.runner.Predictors.Keep(in)
}

// watch reloads when the settings or the plugin folder change, and stops the daemon when its
// socket is removed.
func (s *server) watch(ctx context.Context) {
	watcher, err := fsnotify.NewWatcher()
	if err != nil {
		s.Log.Warn().Err(err).Msg("settings are read again only when a command searches")
		return
	}
	defer func() { _ = watcher.Close() }()
	p := s.paths
	_ = os.MkdirAll(p.Plugins(), 0o700) // a folder that cannot be made has nothing to watch
	// Editors save by renaming, so it is the folders that are watched.
	err = errors.Join(watcher.Add(p.Config), watcher.Add(p.Plugins()), watcher.Add(p.Runtime))
	if err != nil {
		s.Log.Warn().Err(err).Msg("watching")
	}
	reload := time.AfterFunc(0, s.guarded(s.reload))
	defer reload.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case err := <-watcher.Errors:
			s.Log.Warn().Err(err).Msg("events were lost")
			reload.Reset(0)
		case event := <-watcher.Events:
			if event.Name == p.Socket() && event.Has(fsnotify.Remove) {
				s.stop()
			} else if event.Name == p.Settings() || filepath.Dir(event.Name) == p.Plugins() {
				reload.Reset(debounce)
			}
		}
	}
}
