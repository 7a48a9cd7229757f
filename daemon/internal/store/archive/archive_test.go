package archive

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"tacticd/holmake/term"
	"tacticd/plugins/contract"
	"tacticd/recorder"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func archiveIn(t *testing.T, folder string) *Archive {
	t.Helper()
	a := New(folder, zerolog.Nop())
	t.Cleanup(a.Rest)
	return a
}

func newArchive(t *testing.T) *Archive {
	t.Helper()
	return archiveIn(t, filepath.Join(t.TempDir(), "store"))
}

// theory writes a script into a folder, and makes up its records.
func theory(t *testing.T, folder, name string, proofs int) *recorder.Theory {
	t.Helper()
	script := filepath.Join(folder, name+"Script.sml")
	must(t, os.WriteFile(script, []byte(name), 0o600))
	made := &recorder.Theory{}
	made.Script = script
	made.Name = name
	made.Digest = Digest(name)
	random := rand.New(rand.NewPCG(uint64(proofs), 0))
	var extractor recorder.Extractor
	for i := range proofs {
		variable := fmt.Sprint(name, random.Uint64())
		goal := term.Goal{Conclusion: term.NewVariable(variable, term.NewType("min", "bool"))}
		call := recorder.Call{Tactic: variable, Scope: recorder.Portable}
		call.Goal = made.AddGoal(goal, &extractor)
		made.Proofs = append(made.Proofs, recorder.Proof{
			Theorem:   fmt.Sprint(name, i),
			Statement: made.AddStatement(goal, &extractor),
			Calls:     []recorder.Call{call},
		})
	}
	return made
}

func TestEntriesAreLetGo(t *testing.T) {
	scripts := t.TempDir()
	for name, change := range map[string]func(*Archive, *recorder.Theory) error{
		"deleted":  func(a *Archive, old *recorder.Theory) error { return a.Delete(old.Key) },
		"replaced": func(a *Archive, old *recorder.Theory) error { return a.Put(old) },
		"stale": func(a *Archive, old *recorder.Theory) error {
			must(t, os.Remove(old.Script))
			_, err := a.Headers()
			return err
		},
		"at rest": func(a *Archive, _ *recorder.Theory) error {
			a.Rest()
			return nil
		},
	} {
		a := newArchive(t)
		old := theory(t, scripts, "alpha", 2)
		must(t, a.Put(old))
		entries, err := a.Entries(old.Header)
		must(t, err)
		if len(entries) != 2 || len(a.theorems) != 1 {
			t.Fatalf("%d entries, of %d theories", len(entries), len(a.theorems))
		}
		must(t, change(a, old))
		if len(a.theorems) != 0 {
			t.Errorf("%s: the entries are still held", name)
		}
	}
}

func TestTheCacheIsBounded(t *testing.T) {
	a := newArchive(t)
	filler := make([]Entry, maxCached/4)
	for i := range 4 {
		a.cache(recorder.Key{Script: fmt.Sprint(i)}, cached{entries: filler})
	}
	a.cache(recorder.Key{Script: "too large"}, cached{entries: make([]Entry, maxCached+1)})
	if len(a.theorems) != 4 {
		t.Fatalf("%d theories are held, where 4 fit", len(a.theorems))
	}
	fresh := theory(t, t.TempDir(), "alpha", 2)
	must(t, a.Put(fresh))
	_, err := a.Entries(fresh.Header)
	if err != nil || len(a.theorems) != 4 || len(a.theorems[fresh.Key].entries) != 2 {
		t.Errorf("%d theories are held after one more (%v)", len(a.theorems), err)
	}
}

func TestEntriesAreCachedUnderTheirOwnGeneration(t *testing.T) {
	a := newArchive(t)
	scripts := t.TempDir()
	old := theory(t, scripts, "alpha", 1)
	must(t, a.Put(old))
	fresh := theory(t, scripts, "alpha", 3)
	must(t, a.Put(fresh))
	_, err := a.Entries(old.Header)
	if known := a.theorems[old.Key]; err != nil || known.generation != fresh.Generation ||
		len(known.entries) != 3 {
		t.Errorf("%d entries are held as generation %x (%v)", len(known.entries), known.generation, err)
	}
}

func TestASourceTeachesOnlyItsOwnGeneration(t *testing.T) {
	a := newArchive(t)
	scripts := t.TempDir()
	old := theory(t, scripts, "alpha", 1)
	must(t, a.Put(old))
	source := a.Source(old.Header)
	fresh := theory(t, scripts, "alpha", 3)
	must(t, a.Put(fresh))
	lesson, err := source.Load(&contract.Description{})
	if err == nil {
		t.Errorf("%d calls were taught under the old key", len(lesson.GetCalls()))
	}
	lesson, err = a.Source(fresh.Header).Load(&contract.Description{})
	if err != nil || len(lesson.GetCalls()) != 3 {
		t.Errorf("%d calls, %v", len(lesson.GetCalls()), err)
	}
}

func TestImportedRecordsOutliveAFailedAdoption(t *testing.T) {
	a := newArchive(t)
	imported := theory(t, t.TempDir(), "alpha", 2)
	here := imported.Key
	imported.Script = "/elsewhere/alphaScript.sml"
	imported.Imported = true
	must(t, a.Put(imported))
	// Badger refuses so long a key, but only in the script's new and longer name.
	const longestKey = 65000
	imported.Layer = string(make([]byte, longestKey-len("h\x00"+imported.Script)))
	must(t, a.Put(imported))
	_, ok, err := a.Current(recorder.Key{Script: here.Script, Layer: imported.Layer})
	if ok || err == nil {
		t.Errorf("the adoption did not fail: %v", ok)
	}
	if _, err := a.Get(imported.Key, true); err != nil {
		t.Error("the imported records are gone")
	}

	h, ok, err := a.Current(here)
	if err != nil || !ok || h.Imported || h.Counts.Proofs != 2 {
		t.Errorf("adopted as %+v, %v", h, err)
	}
	_, err = a.Get(recorder.Key{Script: imported.Script}, false)
	if !errors.Is(err, recorder.ErrMissing) {
		t.Errorf("after an adoption, the import gives %v", err)
	}
}

// Enough is written for Badger to make, merge and delete tables meanwhile.
func TestABusyStoreIsNotTakenForDamaged(t *testing.T) {
	a := newArchive(t)
	scripts := t.TempDir()
	filler := make([]byte, 2<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(filler) // it never fails
	var users sync.WaitGroup
	for _, name := range []string{"alpha", "beta", "gamma"} {
		made := theory(t, scripts, name, 1)
		made.Proofs[0].Calls[0].Source = string(filler)
		users.Go(func() {
			for range 15 {
				putErr := a.Put(made)
				_, getErr := a.Get(made.Key, true)
				if err := errors.Join(putErr, getErr); err != nil {
					t.Error(err)
				}
			}
		})
	}
	users.Wait()
	a.Rest()
	headers, err := a.Headers()
	notice := a.Notice()
	if err != nil || len(headers) != 3 || notice != "" {
		t.Errorf("%d theories, %v, %q", len(headers), err, notice)
	}
}

func TestOnlyNewerRecordsReplaceOthers(t *testing.T) {
	now := time.Now()
	for name, c := range map[string]struct {
		change   func(*recorder.Header)
		replaces bool
	}{
		"a later run":                 {func(h *recorder.Header) { h.Began = now }, true},
		"an earlier run":              {func(h *recorder.Header) { h.Began = now.Add(-time.Hour) }, false},
		"a mere list of theorems":     {func(h *recorder.Header) { h.Began, h.Listed = now, true }, false},
		"proofs of an earlier world":  {func(h *recorder.Header) { h.Began, h.Dated = now, true }, false},
		"an import, which has no run": {func(*recorder.Header) {}, true},
	} {
		a, folder := newArchive(t), t.TempDir()
		held, arriving := theory(t, folder, "a", 1), theory(t, folder, "a", 2)
		held.Began = now.Add(-time.Minute)
		c.change(&arriving.Header)
		must(t, errors.Join(a.Put(held), a.Put(arriving)))
		if h, _, err := a.Current(held.Key); err != nil || (h.Counts.Proofs == 2) != c.replaces {
			t.Errorf("after %s it holds %d proofs (%v)", name, h.Counts.Proofs, err)
		}
	}
}

func TestRecordsFollowAPinToAnotherHOL4(t *testing.T) {
	a, cache := newArchive(t), t.TempDir()
	old, now := cache+"/hol-toolchains/old/hol/src", cache+"/hol-toolchains/new/hol/src"
	must(t, errors.Join(os.MkdirAll(old, 0o700), os.MkdirAll(now, 0o700)))
	for _, name := range []string{"same", "changed"} {
		must(t, a.Put(theory(t, old, name, 3)))
		theory(t, now, name, 0)
	}
	must(t, os.WriteFile(now+"/changedScript.sml", []byte("another text"), 0o600))
	must(t, os.RemoveAll(old))
	_, err := a.Headers() // which drops what is stale
	must(t, err)
	for name, proofs := range map[string]int{"same": 3, "changed": 0} {
		h, _, err := a.Current(recorder.Key{Script: now + "/" + name + "Script.sml"})
		if must(t, err); h.Counts.Proofs != proofs {
			t.Errorf("%s has %d proofs, want %d", name, h.Counts.Proofs, proofs)
		}
	}
}
