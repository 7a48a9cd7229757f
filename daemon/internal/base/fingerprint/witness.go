package fingerprint

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"tacticd/holmake"
	"tacticd/internal/child"
)

// Witness collects the inputs of the workers that run one script. It is safe for concurrent use.
type Witness struct {
	script  string
	mirror  string // the root below which they find stand-ins for the real folders
	scratch string // holds that, and the workers' own files

	mu      sync.Mutex // guards what follows
	inputs  Inputs
	written map[string]bool
}

// NewWitness returns one that has seen nothing. Both folders must exist.
func NewWitness(script, mirror, scratch string) *Witness {
	return &Witness{
		script:  script,
		mirror:  holmake.Canonical(mirror),
		scratch: holmake.Canonical(scratch),
		inputs:  Inputs{},
		written: map[string]bool{},
	}
}

// Inputs returns those seen so far.
func (w *Witness) Inputs() Inputs {
	w.mu.Lock()
	defer w.mu.Unlock()
	return maps.Clone(w.inputs)
}

func (w *Witness) add(more Inputs) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.inputs.Add(more)
}

func below(folder, path string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

var kinds = map[child.Use]Kind{child.Tests: Presence, child.Reads: Content, child.Lists: Entries}

// Observe is the workers' child.Observer.
func (w *Witness) Observe(path string, use child.Use) {
	if folder, name := filepath.Split(path); strings.Contains(folder, "/../") {
		path = filepath.Join(resolved(folder), name)
	}
	path = filepath.Clean(path)
	original, mirrored := strings.CutPrefix(path, w.mirror+"/")
	if mirrored {
		original = "/" + original
	}
	isOwn := func(folder string) bool { return below(folder, original) }
	if original == w.script || slices.ContainsFunc([]string{"/proc", "/sys", "/dev", w.scratch}, isOwn) {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if use == child.Writes {
		w.written[path] = true
		if !mirrored { // it is a temporary file or a log, which would never be found the same again
			delete(w.inputs, Input{Presence, path})
			delete(w.inputs, Input{Content, path})
		}
		return
	}
	in := Input{kinds[use], original}
	switch {
	case w.written[path] && !mirrored:
	case mirrored && !w.written[path] && in.Kind != Entries && w.isCopied(original):
		// The file may have changed since it was copied, and it is the copy that counts.
		w.inputs.add(in, Input{in.Kind, path}.state(nil))
	default:
		w.inputs.add(in, in.state(nil))
	}
}

// resolved follows a path as the system does, where ".." after a link is above the link's target.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// isCopied reports whether the mirror stands in for a path, whether that exists or not.
func (w *Witness) isCopied(path string) bool {
	inside, ok := strings.CutPrefix(path, filepath.Dir(w.script)+"/")
	return ok && !strings.Contains(inside, ".hol") && !strings.Contains(inside, ".git")
}

// Loaded notes the files that loading some sources has read since a time, for a worker that could
// not be observed. Holmake keeps those that it generates in a folder of its own, and a theory's
// source reads its data.
func (w *Witness) Loaded(sources []string, since time.Time) {
	var files []string
	for _, source := range sources {
		folder, name := filepath.Split(source)
		generated := filepath.Join(folder, ".hol/objs", name)
		files = append(files, source, generated, strings.TrimSuffix(generated, filepath.Ext(name))+".dat")
	}
	w.add(Files(files, since))
}

var (
	literal      = regexp.MustCompile(`"([^"\\\n]{1,255})"`)
	variableName = regexp.MustCompile(`^[A-Za-z_]\w*$`)
)

// Mentioned notes what the strings in a source may name: variables, if it reads any, since no
// observer sees that; and files too, unless the workers are observed.
func (w *Witness) Mentioned(source string, env []string, observed bool) {
	readsVariables := strings.Contains(source, "getEnv")
	if observed && !readsVariables {
		return
	}
	inputs := Inputs{}
	for _, match := range literal.FindAllStringSubmatch(source, -1) {
		name := match[1]
		if in := (Input{Variable, name}); readsVariables && variableName.MatchString(name) {
			inputs[in] = in.state(env)
		}
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(w.script), name)
		}
		// A file that is not there would be one input for each string.
		if _, err := os.Stat(name); !observed && err == nil && name != w.script {
			inputs[Input{Content, name}] = content(name, maxHashed)
		}
	}
	w.add(inputs)
}
