package follow

import (
	"os"
	"testing"

	"github.com/fsnotify/fsnotify"

	"tacticd/holmake"
)

// blinded follows the folder "in" as under kqueue, with an editor's lock there, and with no event
// to come from it. Only a lock that is made after the watch has begun has an event of its own.
func blinded(t *testing.T, lockedBefore bool) (*stage, *Tree) {
	s := &stage{T: t, top: holmake.Canonical(t.TempDir()), reports: make(chan string)}
	s.save("in/A")
	s.save("in/sub/Z")
	lock := func() { s.play([]string{"ln", "someone@somewhere.1", "in/.#A"}) }
	if lockedBefore {
		lock()
	}
	tree, err := newTree(s.path("in"), t.Errorf, true)
	must(t, err)
	must(t, tree.view.notify.Remove(s.path("in")))
	if !lockedBefore {
		lock()
		tree.note(fsnotify.Event{Name: s.path("in/.#A"), Op: fsnotify.Create})
	}
	return s, tree
}

func TestAnEditorsLockHidesNoSave(t *testing.T) {
	for name, c := range map[string]struct {
		steps [][]string
		saved string
	}{
		"new script": {[][]string{{"save", "in/B"}}, "B"},
		"new folder": {[][]string{{"save", "in/new/C"}}, "new/C"},
		"replaced":   {[][]string{{"save", "in/temporary"}, {"mv", "in/temporary", "in/A"}}, "A"},
		"removed":    {[][]string{{"rm", "in/A"}}, "A"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, lockedBefore := range []bool{true, false} {
				s, tree := blinded(t, lockedBefore)
				for _, step := range c.steps {
					s.play(step)
				}
				s.run(tree)
				if got := s.next(); got != c.saved {
					t.Errorf("%s is reported", got)
				}
			}
		})
	}
}

func TestPollingFindsNothingInAQuietFolderAndEndsWithTheLock(t *testing.T) {
	s, tree := blinded(t, true)
	defer tree.Close()
	if tree.poll() || len(tree.blind) != 1 {
		t.Errorf("a quiet folder has changed, or the blind ones are %v", tree.blind)
	}
	must(t, os.Remove(s.path("in/.#A")))
	if tree.poll() || len(tree.blind) != 0 {
		t.Errorf("without the lock the blind folders are %v", tree.blind)
	}
}
