package archive

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/holmake"
	"tacticd/recorder"
)

// Digest identifies a script's text.
func Digest(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))[:32] }

// put and delete are the only ways to change the store, since they keep the cache in step.
func (a *Archive) put(store *recorder.Store, t *recorder.Theory) error {
	defer a.uncache(t.Key)
	return store.Put(t)
}

func (a *Archive) delete(store *recorder.Store, key recorder.Key) error {
	defer a.uncache(key)
	return store.Delete(key)
}

// Put replaces a theory's records. What was derived from another text of its script goes. Records
// that newer ones have overtaken are dropped instead.
func (a *Archive) Put(t *recorder.Theory) error {
	a.putting.Lock()
	defer a.putting.Unlock()
	return a.With(func(store *recorder.Store) error {
		if held, ok := store.Header(recorder.Key{Script: t.Script}); ok && overtakes(held, t.Header) {
			return nil
		}
		err := a.put(store, t)
		if err != nil || t.Layer != "" {
			return err
		}
		for _, h := range store.Headers() {
			if !outdates(t.Header, h) {
				continue
			}
			if err := a.delete(store, h.Key); err != nil {
				return err
			}
		}
		return nil
	})
}

// overtakes reports whether the human records that the store holds leave no use for arriving ones.
func overtakes(held, arriving recorder.Header) bool {
	switch {
	case arriving.Began.IsZero(), held.Imported, stale(held):
		return false
	case arriving.Layer != "":
		return held.Digest != arriving.Digest && held.Began.After(arriving.Began)
	case held.Listed:
		return arriving.Listed && held.Began.After(arriving.Began) && !Rebuilt(held)
	case arriving.Listed:
		return true
	case arriving.Dated:
		return !Rebuilt(held)
	}
	// A time in the future is from before the clock was set back.
	return held.Began.After(arriving.Began) && held.Began.Before(time.Now())
}

// Rebuilt reports whether a theory has been built in another world than that of its records.
func Rebuilt(h recorder.Header) bool {
	if h.World == "" {
		return false
	}
	now := fingerprint.Theory(h.Script, time.Now())
	return now != "" && now != h.World
}

// Learned reports whether records have the proofs of the theory as it is built.
func Learned(h recorder.Header) bool { return !h.Listed && !h.Dated && !Rebuilt(h) }

// outdates reports whether new records leave no use for old ones under another key.
func outdates(fresh, old recorder.Header) bool {
	if old.Script == fresh.Script {
		return old.Layer != "" && old.Digest != fresh.Digest
	}
	// A list of theorems is no substitute for imported proofs.
	recorded := !fresh.Imported && !fresh.Listed
	return recorded && old.Imported && old.Name == fresh.Name && old.Digest == fresh.Digest
}

// stale reports whether records no longer describe the theory that is built:
// its script is gone, or has changed and been built without being recorded.
func stale(h recorder.Header) bool {
	if _, err := os.Stat(h.Script); errors.Is(err, fs.ErrNotExist) {
		scriptless := h.Listed && h.Digest == Digest("") // as min is
		mayMove := !h.Listed && holmake.IsPinned(h.Script)
		return !h.Imported && !scriptless && !mayMove
	}
	product, err := os.Stat(holmake.Product(h.Script))
	if err != nil || product.ModTime().Before(h.Recorded) && !h.Imported && !Rebuilt(h) {
		return false
	}
	text, err := os.ReadFile(h.Script)
	return err == nil && (h.Listed || Digest(string(text)) != h.Digest)
}

// Current returns the header of a script's records, if they describe the theory
// that is built. Records imported from elsewhere are adopted by a script with the same text.
func (a *Archive) Current(key recorder.Key) (h recorder.Header, ok bool, err error) {
	err = a.With(func(store *recorder.Store) error {
		h, ok = store.Header(key)
		if ok && stale(h) {
			ok = false
			return a.delete(store, key)
		}
		if ok && !h.Listed {
			return nil
		}
		err := a.adopt(store, key)
		h, ok = store.Header(key)
		return err
	})
	return h, ok, err
}

// Stored returns the header of records that have just been put, or of those that overtook them.
func (a *Archive) Stored(key recorder.Key) (h recorder.Header, err error) {
	err = a.With(func(store *recorder.Store) error {
		var ok bool
		if h, ok = store.Header(key); !ok {
			return recorder.ErrMissing
		}
		return nil
	})
	return h, err
}

// adopt moves records of its name and text to a script: imported ones, or those of the HOL4 that
// a project has pinned before.
func (a *Archive) adopt(store *recorder.Store, key recorder.Key) error {
	name := holmake.TheoryOf(key.Script)
	for _, other := range store.Headers() {
		if !other.Imported && (other.Listed || !holmake.Moved(other.Script, key.Script)) || other.Name != name || other.Layer != key.Layer {
			continue
		}
		text, err := os.ReadFile(key.Script)
		if err != nil || Digest(string(text)) != other.Digest {
			continue
		}
		t, err := store.Get(other.Key, true)
		if errors.Is(err, recorder.ErrMissing) {
			return nil // another session has just adopted them
		}
		if err != nil {
			return err
		}
		t.Script = key.Script
		t.Imported = false
		t.Recorded = time.Now()
		t.World = fingerprint.Theory(t.Script, t.Recorded)
		err = a.put(store, t)
		if err != nil || other.Key == key {
			return err
		}
		return a.delete(store, other.Key)
	}
	return nil
}

// Headers drops the stale records and returns the headers of the rest.
func (a *Archive) Headers() (headers []recorder.Header, err error) {
	a.Settle()
	err = a.With(func(store *recorder.Store) error {
		headers = nil
		for _, h := range store.Headers() {
			if !stale(h) {
				headers = append(headers, h)
			} else if err := a.delete(store, h.Key); err != nil {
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
	return a.With(func(store *recorder.Store) error { return a.delete(store, key) })
}
