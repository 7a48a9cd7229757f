package archive

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/dgraph-io/badger/v4"

	"tacticd/recorder"
)

var rounds = flag.Int("rounds", 1, "how often each kind of damage is tried, with another seed")

// filled returns an open archive with three theories in a table, and one in the log.
func filled(t *testing.T) (*Archive, []*recorder.Theory) {
	t.Helper()
	a := newArchive(t)
	scripts := t.TempDir()
	var theories []*recorder.Theory
	for _, name := range []string{"alpha", "beta", "gamma", "delta"} {
		if name == "delta" {
			a.Rest()
		}
		made := theory(t, scripts, name, 100) // several blocks
		must(t, a.Put(made))
		theories = append(theories, made)
	}
	return a, theories
}

// used reads a file without the zeros that Badger pads it with.
func used(t *testing.T, path string) []byte {
	t.Helper()
	const most = 1 << 20 // more than these tests write
	file, err := os.Open(path)
	must(t, err)
	defer func() { _ = file.Close() }()
	data := make([]byte, most)
	size, _ := file.Read(data) // an empty file gives EOF
	if size < most {
		return data[:size]
	}
	const padding = 32 // as long as the header of any entry
	return data[:len(bytes.TrimRight(data, "\x00"))+padding]
}

// crashed returns an archive with the files that a daemon would leave if it were killed now.
func crashed(t *testing.T, a *Archive) *Archive {
	t.Helper()
	other := newArchive(t)
	must(t, os.Mkdir(other.folder, 0o700))
	files, err := os.ReadDir(a.folder)
	must(t, err)
	for _, file := range files {
		data := used(t, filepath.Join(a.folder, file.Name()))
		must(t, os.WriteFile(filepath.Join(other.folder, file.Name()), data, 0o600))
	}
	return other
}

func find(t *testing.T, parts ...string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(parts...))
	must(t, err)
	return paths
}

func flip(t *testing.T, path string, at int, mask byte) {
	t.Helper()
	changed := []byte{used(t, path)[at] ^ mask}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	must(t, err)
	_, err = file.WriteAt(changed, int64(at))
	must(t, errors.Join(err, file.Close()))
}

func harm(t *testing.T, path, how string, random *rand.Rand) {
	t.Helper()
	at := random.IntN(len(used(t, path)))
	switch how {
	case "cut":
		must(t, os.Truncate(path, int64(at)))
	case "emptied":
		must(t, os.Truncate(path, 0))
	case "removed":
		must(t, os.Remove(path))
	case "flipped":
		flip(t, path, at, byte(1+random.IntN(255)))
	}
}

// survey reads theories, and returns the names of those that are gone. The rest must be whole.
func survey(t *testing.T, a *Archive, theories []*recorder.Theory) (gone []string) {
	t.Helper()
	for _, want := range theories {
		got, err := a.Get(want.Key, true)
		if errors.Is(err, recorder.ErrMissing) {
			gone = append(gone, want.Name)
			continue
		}
		must(t, err)
		if !reflect.DeepEqual(got.Proofs, want.Proofs) || len(got.Goals) != len(want.Goals) {
			t.Errorf("%s has changed", want.Name)
		}
	}
	return gone
}

func TestDamageIsNeverFatalNorSilent(t *testing.T) {
	files := []string{
		"*.sst", "*.mem", "*.vlog", "MANIFEST", "KEYREGISTRY", "DISCARD", "FORMAT", "CATALOGUE",
	}
	seed := uint64(0)
	for range *rounds {
		for _, state := range []string{"closed", "crashed", "open"} {
			for _, file := range files {
				for _, how := range []string{"cut", "emptied", "removed", "flipped"} {
					if state == "closed" && file == "*.mem" {
						continue // it has no log
					}
					seed++
					random := rand.New(rand.NewPCG(seed, 0))
					t.Run(fmt.Sprint(state, " ", file, " ", how, " ", seed), func(t *testing.T) {
						t.Parallel()
						tryDamage(t, state, file, how, random)
					})
				}
			}
		}
	}
}

func tryDamage(t *testing.T, state, file, how string, random *rand.Rand) {
	a, theories := filled(t)
	switch state {
	case "closed":
		a.Rest()
	case "crashed":
		a = crashed(t, a)
	}
	paths := find(t, a.folder, file)
	if len(paths) == 0 {
		t.Fatal("there is no such file")
	}
	harm(t, paths[random.IntN(len(paths))], how, random)

	// Whatever comes first meets the damage.
	var err error
	switch random.IntN(3) {
	case 0:
		err = a.Put(theory(t, t.TempDir(), "epsilon", 1))
	case 1:
		_, err = a.Get(theories[0].Key, true)
	}
	a.Rest()
	if err == nil {
		_, err = a.Headers()
	}
	if file == "FORMAT" && errors.Is(err, recorder.ErrNewer) {
		return // it became another number
	}
	if !errors.Is(err, recorder.ErrMissing) {
		must(t, err)
	}

	gone := survey(t, a, theories)
	notice := a.Notice()
	for _, name := range gone {
		if !strings.Contains(notice, name) {
			t.Errorf("%s is lost, and the notice is %q", name, notice)
		}
	}
	holdsRecords := file == "*.sst" || file == "*.mem" && state == "crashed"
	if len(gone) > 0 && (!holdsRecords || len(find(t, a.folder+".damaged-*")) != 1) {
		t.Errorf("%v are lost, and %v set aside", gone, find(t, a.folder+".damaged-*"))
	}
	_, err = a.Check()
	if (err != nil) != (len(gone) > 0) {
		t.Errorf("%v are lost, and the check gives %v", gone, err)
	}
	for _, made := range theories {
		must(t, a.Put(made))
	}
	_, err = a.Check()
	must(t, err)
}

func TestARepairKeepsWhatIsSound(t *testing.T) {
	for _, how := range []string{"cut", "flipped"} {
		a, theories := filled(t)
		a.Rest()
		table := find(t, a.folder, "*.sst")[0]
		size := len(used(t, table))
		if how == "cut" {
			must(t, os.Truncate(table, int64(size*7/8)))
		} else {
			flip(t, table, size*7/8, 1)
		}
		want := used(t, table)
		advice, err := a.Check()
		learn := "tacticd learn " + filepath.Dir(theories[0].Script)
		if err == nil || !strings.Contains(advice, learn) {
			t.Errorf("%s: %v; %s", how, err, advice)
		}
		gone := survey(t, a, theories)
		if !reflect.DeepEqual(gone, []string{"delta"}) {
			t.Errorf("%s: %v are lost", how, gone)
		}
		aside := find(t, a.folder+".damaged-*", filepath.Base(table))[0]
		if !bytes.Equal(used(t, aside), want) {
			t.Errorf("%s: the damaged table was not kept as it was", how)
		}

		a.Rest()
		next := archiveIn(t, a.folder)
		survey(t, next, theories)
		if notice := next.Notice(); !strings.Contains(notice, "delta") {
			t.Errorf("%s: the next daemon says %q", how, notice)
		}
		must(t, os.RemoveAll(filepath.Dir(aside)))
		_, err = next.Check()
		must(t, err)
	}
}

func TestWhatACrashLeavesIsNoDamage(t *testing.T) {
	a, theories := filled(t)
	a = crashed(t, a)
	for _, name := range []string{"00099.mem", "000099.vlog", "000099.sst"} {
		must(t, os.WriteFile(filepath.Join(a.folder, name), nil, 0o600))
	}
	gone := survey(t, a, theories)
	if notice := a.Notice(); gone != nil || notice != "" {
		t.Errorf("%v are lost; %s", gone, notice)
	}
}

// behindItsBack changes a closed store as a release without a catalogue would.
func behindItsBack(t *testing.T, a *Archive, change func(*badger.Txn) error) {
	t.Helper()
	a.Rest()
	options := badger.DefaultOptions(a.folder).WithLogger(nil).WithCompression(0)
	db, err := badger.Open(options)
	must(t, err)
	must(t, db.Update(change))
	must(t, db.Close())
}

func TestWhatAnOlderReleaseForgetsIsNoLoss(t *testing.T) {
	a, theories := filled(t)
	behindItsBack(t, a, func(txn *badger.Txn) error {
		return txn.Delete([]byte("h\x00" + theories[1].Script))
	})
	gone := survey(t, a, theories)
	if notice := a.Notice(); len(gone) != 1 || notice != "" {
		t.Errorf("%v are gone; %s", gone, notice)
	}
}

func TestAnUnreadableHeaderCostsOnlyItsTheory(t *testing.T) {
	a, theories := filled(t)
	behindItsBack(t, a, func(txn *badger.Txn) error {
		return txn.Set([]byte("h\x00"+theories[0].Script), []byte("{"))
	})
	gone := survey(t, a, theories)
	if notice := a.Notice(); len(gone) != 1 || !strings.Contains(notice, "alpha") {
		t.Errorf("%v are lost; %s", gone, notice)
	}
}

// An older release merges a damaged table into one with sound checksums.
func TestAMissingPieceCostsOnlyItsTheory(t *testing.T) {
	a, theories := filled(t)
	behindItsBack(t, a, func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.IteratorOptions{Prefix: []byte("p")})
		defer it.Close()
		it.Rewind()
		return txn.Delete(it.Item().KeyCopy(nil))
	})
	_, err := a.Check()
	gone := survey(t, a, theories)
	if len(gone) != 1 || !strings.Contains(fmt.Sprint(err), "alpha") {
		t.Errorf("%v are lost; %v", gone, err)
	}
}

func TestACutManifestIsNoticedWithoutACatalogue(t *testing.T) {
	const emptyManifest = 16 // its magic, and a first change of nothing
	a, theories := filled(t)
	a.Rest()
	must(t, os.Remove(filepath.Join(a.folder, "CATALOGUE")))
	must(t, os.Truncate(filepath.Join(a.folder, "MANIFEST"), emptyManifest))
	gone := survey(t, a, theories)
	if notice := a.Notice(); gone != nil || !strings.Contains(notice, "MANIFEST") {
		t.Errorf("%v are lost; %s", gone, notice)
	}
}

func TestAnInterruptedRepairIsFinished(t *testing.T) {
	a, theories := filled(t)
	a.Rest()
	must(t, os.Rename(a.folder, a.folder+".repair"))
	if gone := survey(t, a, theories); gone != nil {
		t.Errorf("%v are lost", gone)
	}
}
