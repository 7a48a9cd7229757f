package follow

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"tacticd/holmake"
)

// Each scenario is a transcript. The folder "in" is followed from the line "follow" on. A line
// "saved" lists what has been reported since the last, and FOO stands for FOOScript.sml.
var scenarios = map[string]string{
	"plain saves": `
		save in/A
		follow
		save in/A
		saved A
		save in/temporary
		mv in/temporary in/A
		saved A
		save in/new/deep/B
		saved new/deep/B
		save in/.hol/C
		save in/.#D
		save out/E
		saved
		rm in/A
		saved A`,
	"renamed within": `
		save in/old/deep/A
		follow
		mv in/old in/new
		saved new/deep/A old/deep/A
		save in/new/deep/A
		saved new/deep/A
		save in/old/deep/B
		saved old/deep/B
		save in/new/deep/A
		saved new/deep/A`,
	"moved in and out": `
		save out/sub/deep/A
		follow
		mv out/sub in/sub
		saved sub/deep/A
		save in/sub/deep/A
		saved sub/deep/A
		mv in/sub out/sub
		saved sub/deep/A
		save out/sub/deep/A
		saved`,
	"linked folder": `
		save out/one/deep/A
		save out/two/B
		ln ../out/one in/link
		follow
		save out/one/deep/A
		saved link/deep/A
		ln ../out/two in/.next
		mv in/.next in/link
		saved link/B link/deep/A
		save out/one/deep/A
		save out/two/B
		saved link/B
		rm in/link
		saved link/B
		save out/two/B
		saved`,
	"linked script": `
		save out/text
		ln text out/middle
		ln ../out/middle in/A
		follow
		save out/text
		saved A
		save out/temporary
		mv out/temporary out/text
		saved A
		save out/B
		saved
		save in/A
		saved A`,
	"target comes later": `
		ln ../out/later in/link
		follow
		save out/later/A
		saved link/A
		mv out/later out/gone
		saved link/A
		save out/later/B
		saved link/B`,
	"loops and second names": `
		save in/sub/A
		save out/B
		ln . in/self
		ln .. in/up
		ln .. in/sub/back
		ln knot in/knot
		ln sub in/alias
		ln sub/A in/A
		follow
		save in/alias/A
		save out/B
		saved sub/A
		ln sub in/another
		saved`,
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestScenarios(t *testing.T) {
	for name, transcript := range scenarios {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := &stage{T: t, top: holmake.Canonical(t.TempDir()), reports: make(chan string)}
			s.save("in/Z")
			for line := range strings.Lines(strings.TrimSpace(transcript)) {
				s.play(strings.Fields(line))
			}
		})
	}
}

type stage struct {
	*testing.T
	top     string
	reports chan string
}

func spelt(word string) string {
	last := word[len(word)-1]
	if 'A' <= last && last <= 'Z' {
		return word + "Script.sml"
	}
	return word
}

func (s *stage) path(word string) string { return filepath.Join(s.top, spelt(word)) }

func (s *stage) save(word string) {
	must(s.T, os.MkdirAll(filepath.Dir(s.path(word)), 0o700))
	must(s.T, os.WriteFile(s.path(word), []byte("text"), 0o600))
}

func (s *stage) play(words []string) {
	switch words[0] {
	case "save":
		s.save(words[1])
	case "mv":
		must(s.T, os.Rename(s.path(words[1]), s.path(words[2])))
	case "ln":
		must(s.T, os.Symlink(spelt(words[1]), s.path(words[2])))
	case "rm":
		must(s.T, os.Remove(s.path(words[1])))
	case "follow":
		s.follow()
	case "saved":
		s.expect(words[1:])
	default:
		s.Fatalf("unknown step %q", words)
	}
}

func (s *stage) follow() {
	tree, err := New(s.path("in"), s.Errorf)
	must(s.T, err)
	s.run(tree)
}

func (s *stage) run(tree *Tree) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		tree.Run(ctx, func(script string) {
			select {
			case s.reports <- strings.TrimPrefix(script, s.path("in")+"/"):
			case <-ctx.Done():
			}
		})
	})
	s.Cleanup(func() {
		cancel()
		running.Wait()
		tree.Close()
	})
}

func (s *stage) next() string {
	const patience = time.Minute // only so that a failure ends
	select {
	case name := <-s.reports:
		return strings.TrimSuffix(name, "Script.sml")
	case <-time.After(patience):
		s.Fatal("a report never came")
		return ""
	}
}

// expect waits for the reports, and then for that of a save of Z, to show that no other is due.
func (s *stage) expect(want []string) {
	var got []string
	for range want {
		got = append(got, s.next())
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		s.Fatalf("reported %q, want %q", got, want)
	}
	// Reports come in batches, each in order of name. Two saves make sure that one batch has ended.
	for range 2 {
		s.save("in/Z")
		if name := s.next(); name != "Z" {
			s.Fatalf("reported %s after %q", name, want)
		}
	}
}
