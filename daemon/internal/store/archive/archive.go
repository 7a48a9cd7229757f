// Package archive is the daemon's access to the store: it opens it on need, has it repaired,
// keeps its records in step with the scripts, and turns them into lessons.
package archive

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"syscall"

	"github.com/rs/zerolog"

	"tacticd/recorder"
)

// Archive is safe for concurrent use.
type Archive struct {
	folder string
	log    zerolog.Logger

	writing sync.RWMutex // read-held by each commit that is under way
	putting sync.Mutex   // held from the comparison of two theories' records until one is stored
	using   sync.RWMutex // read-held to use the store, and held to close it; taken before mu

	mu       sync.Mutex // guards what follows
	store    *recorder.Store
	opened   fs.FileInfo // its folder
	notice   string
	reminded bool     // of the losses from before this daemon
	repairs  []repair // those that this daemon has made
	theorems map[recorder.Key]cached
}

// New returns the archive for a store's folder.
func New(folder string, log zerolog.Logger) *Archive {
	return &Archive{folder: folder, log: log, theorems: map[recorder.Key]cached{}}
}

// With calls use with the open store. If use meets damage, the store is mended and use is
// called again. It must not itself call a method of the archive that uses the store.
func (a *Archive) With(use func(*recorder.Store) error) error {
	// Opening again comes first. It finds damaged files by itself, and a damaged log
	// needs no more, since closing writes its records out from memory.
	for _, repair := range []bool{false, true} {
		store, err := a.try(use)
		if store == nil || !errors.Is(err, recorder.ErrDamaged) {
			return err
		}
		if err := a.mend(store, err, repair); err != nil {
			return err
		}
	}
	_, err := a.try(use)
	return err
}

// try returns the store that it called use with, or nil if none could be opened.
func (a *Archive) try(use func(*recorder.Store) error) (*recorder.Store, error) {
	a.using.RLock()
	defer a.using.RUnlock()
	store, err := a.open()
	if err != nil {
		return nil, err
	}
	return store, use(store)
}

// open returns the store, which it opens and repairs if need be.
func (a *Archive) open() (*recorder.Store, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.dropIfGone()
	if a.store != nil {
		return a.store, nil
	}
	store, err := recorder.Open(a.folder, a.log)
	if errors.Is(err, recorder.ErrDamaged) {
		if err := a.repair(err); err != nil {
			return nil, err
		}
		store, err = recorder.Open(a.folder, a.log)
	}
	if err != nil {
		return nil, err
	}
	a.store = store
	a.opened, _ = os.Stat(a.folder) // if it has just gone, the next use notices
	a.remind()
	return store, nil
}

// dropIfGone lets go of a store whose folder was removed or replaced. It is not
// closed, since Badger would write into whatever has the path now, or try to for ever.
func (a *Archive) dropIfGone() {
	now, _ := os.Stat(a.folder)
	if a.store != nil && !os.SameFile(now, a.opened) {
		a.store = nil
		clear(a.theorems)
	}
}

// close needs both using and mu. It fails only if the store has to stay open.
func (a *Archive) close() error {
	clear(a.theorems)
	a.dropIfGone()
	if a.store == nil {
		return nil
	}
	err := a.store.Close()
	if err != nil {
		a.log.Error().Err(err).Msg("closing the store")
	}
	if errors.Is(err, syscall.ENOSPC) {
		return fmt.Errorf("the store cannot be closed: %w", err)
	}
	a.store = nil
	return nil
}

// Rest closes the store, which compacts it and stops its timers, and lets
// go of what was read from it. It does nothing while the store is in use.
func (a *Archive) Rest() {
	a.Settle()
	idle := a.using.TryLock()
	if !idle {
		return
	}
	defer a.using.Unlock()
	a.mu.Lock()
	defer a.mu.Unlock()
	_ = a.close() // it is in the log, and the next rest tries again
}

// Writing announces a commit, so that Settle waits until the returned function is called.
func (a *Archive) Writing() (done func()) {
	a.writing.RLock()
	return a.writing.RUnlock
}

// Settle waits for the commits that are under way.
func (a *Archive) Settle() {
	a.writing.Lock()
	defer a.writing.Unlock()
}
