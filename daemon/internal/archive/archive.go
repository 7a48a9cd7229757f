// Package archive is the daemon's access to the store: it opens it on need,
// keeps its records in step with the scripts, and turns them into lessons.
package archive

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/rs/zerolog"

	"tacticd/holmake"
	"tacticd/recorder"
)

// Archive is safe for concurrent use.
type Archive struct {
	folder string
	log    zerolog.Logger

	writing sync.RWMutex // read-held by each commit that is under way

	mu       sync.Mutex // guards what follows
	store    *recorder.Store
	opened   fs.FileInfo // its folder
	users    int
	notice   string
	theorems map[recorder.Key]cached
}

// New returns the archive for a store's folder.
func New(folder string, log zerolog.Logger) *Archive {
	return &Archive{folder: folder, log: log, theorems: map[recorder.Key]cached{}}
}

// Digest identifies a script's text.
func Digest(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))[:32] }

// With calls use with the open store.
func (a *Archive) With(use func(*recorder.Store) error) error {
	a.mu.Lock()
	if a.dropIfGone(); a.store == nil {
		if err := a.open(); err != nil {
			a.mu.Unlock()
			return err
		}
		a.opened, _ = os.Stat(a.folder) // if it has just gone, the next use notices
	}
	store := a.store
	a.users++
	a.mu.Unlock()
	defer func() {
		a.mu.Lock()
		a.users--
		a.mu.Unlock()
	}()
	return use(store)
}

// dropIfGone lets go of a store whose folder was removed or replaced. It is not
// closed, since Badger would write into whatever has the path now, or try to for ever.
func (a *Archive) dropIfGone() {
	if now, _ := os.Stat(a.folder); a.store != nil && !os.SameFile(now, a.opened) {
		a.store = nil
	}
}

func (a *Archive) open() (err error) {
	if a.store, err = openGuarded(a.folder, a.log); err == nil || errors.Is(err, recorder.ErrNewer) || errors.Is(err, syscall.ENOSPC) {
		return err
	}
	for _, cause := range []error{syscall.EACCES, syscall.EROFS, syscall.ENOSPC, syscall.EPERM, syscall.EDQUOT,
		syscall.EMFILE, syscall.ENOMEM, syscall.EWOULDBLOCK, syscall.EFBIG} {
		// Badger does not always wrap its errors.
		if strings.Contains(err.Error(), cause.Error()) {
			return fmt.Errorf("the store in %s cannot be opened: %w", a.folder, cause)
		}
	}
	aside := a.folder + ".damaged-" + time.Now().Format("20060102-150405")
	if renameErr := os.Rename(a.folder, aside); renameErr != nil {
		return fmt.Errorf("the store in %s is damaged, and cannot be set aside: %w", a.folder, renameErr)
	}
	a.notice = fmt.Sprintf("the store was damaged and has been set aside as %s; a new one is in use: "+
		"\"tacticd learn\" or \"tacticd import\" fills it again", aside)
	a.log.Error().Err(err).Msg(a.notice)
	a.store, err = openGuarded(a.folder, a.log)
	return err
}

// openGuarded turns Badger's panics at damaged files into errors.
func openGuarded(folder string, log zerolog.Logger) (store *recorder.Store, err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("%v", failure)
		}
	}()
	return recorder.Open(folder, log)
}

// Notice returns, once, what the user must be told about the store.
func (a *Archive) Notice() string {
	a.mu.Lock()
	defer a.mu.Unlock()
	notice := a.notice
	a.notice = ""
	return notice
}

// Rest closes the store, which compacts it and stops its timers, unless it is in use.
func (a *Archive) Rest() {
	a.Settle()
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.dropIfGone(); a.store == nil || a.users > 0 {
		return
	}
	err := a.store.Close()
	if err != nil {
		a.log.Error().Err(err).Msg("closing the store")
	}
	if !errors.Is(err, syscall.ENOSPC) {
		a.store = nil
	}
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

// Put replaces a theory's records. What was derived from another text of its script goes.
func (a *Archive) Put(t *recorder.Theory) error {
	return a.With(func(store *recorder.Store) error {
		err := store.Put(t)
		for _, h := range store.Headers() {
			derived := h.Script == t.Script && h.Layer != "" && h.Digest != t.Digest
			superseded := h.Imported && h.Script != t.Script && h.Name == t.Name && h.Digest == t.Digest && !t.Imported
			if err == nil && t.Layer == "" && (derived || superseded) {
				err = store.Delete(h.Key)
			}
		}
		return err
	})
}

// stale reports whether records no longer describe the theory that is built:
// its script is gone, or has changed and been built without being recorded.
func stale(h recorder.Header) bool {
	if _, err := os.Stat(h.Script); errors.Is(err, fs.ErrNotExist) {
		scriptless := h.Listed && h.Digest == Digest("") // as min is
		return !h.Imported && !scriptless
	}
	product, err := os.Stat(holmake.Product(h.Script))
	if err != nil || product.ModTime().Before(h.Recorded) && !h.Imported {
		return false
	}
	text, err := os.ReadFile(h.Script)
	return err == nil && (h.Listed || Digest(string(text)) != h.Digest)
}

// Current returns the header of a script's records, if they describe the theory
// that is built. Records imported from elsewhere are adopted by a script with the same text.
func (a *Archive) Current(key recorder.Key) (h recorder.Header, ok bool, err error) {
	err = a.With(func(store *recorder.Store) error {
		if h, ok = store.Header(key); ok && stale(h) {
			ok = false
			return store.Delete(key)
		}
		if ok && !h.Listed {
			return nil
		}
		for _, other := range store.Headers() {
			if !other.Imported || other.Name != holmake.TheoryOf(key.Script) || other.Layer != key.Layer {
				continue
			}
			if text, err := os.ReadFile(key.Script); err == nil && Digest(string(text)) == other.Digest {
				t, err := store.Get(other.Key, true)
				if err != nil {
					return err
				}
				t.Script, t.Imported, t.Recorded = key.Script, false, time.Now()
				err = errors.Join(store.Put(t), store.Delete(other.Key))
				h, ok = t.Header, true
				return err
			}
		}
		return nil
	})
	return h, ok, err
}

// Headers drops the stale records and returns the headers of the rest.
func (a *Archive) Headers() (headers []recorder.Header, err error) {
	a.Settle()
	err = a.With(func(store *recorder.Store) error {
		for _, h := range store.Headers() {
			if !stale(h) {
				headers = append(headers, h)
			} else if err := store.Delete(h.Key); err != nil {
				return err
			}
		}
		return nil
	})
	return headers, err
}

// Get reads a theory, with the terms of its calls' goals if asked.
func (a *Archive) Get(key recorder.Key, terms bool) (t *recorder.Theory, err error) {
	err = a.With(func(store *recorder.Store) error {
		t, err = store.Get(key, terms)
		return err
	})
	return t, err
}

// Delete drops one layer of a theory.
func (a *Archive) Delete(key recorder.Key) error {
	return a.With(func(store *recorder.Store) error { return store.Delete(key) })
}
