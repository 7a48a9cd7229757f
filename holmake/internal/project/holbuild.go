package project

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"tacticd/internal/child"
)

const holbuildProgram = "holbuild"

// Holbuild is a project of that tool's. It is run in a folder of tacticd's own, and puts its products
// there. So it never takes the lock of the user's build, and that never changes what a worker has
// loaded. Little is built twice, since the two share holbuild's cache.
type Holbuild struct {
	Root   string // has the manifest
	Work   string
	HOLDir string // empty until it is known
}

func (h Holbuild) command(ctx context.Context, env []string, args ...string) (*exec.Cmd, error) {
	cmd := child.Command(ctx, holbuildProgram, append([]string{"--source-dir", h.Root}, args...)...)
	cmd.Dir, cmd.Env = h.Work, env
	// It then ends its scripts, which are in process groups of their own.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGINT) }
	cmd.WaitDelay = 5 * time.Second
	return cmd, os.MkdirAll(h.Work, 0o700)
}

// ask returns what holbuild prints for a question.
func (p Project) ask(ctx context.Context, args ...string) (string, error) {
	cmd, err := p.holbuild.command(ctx, p.Env, args...)
	if err != nil {
		return "", err
	}
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	output, wait, err := p.start(cmd)
	if err != nil {
		return "", fmt.Errorf("cannot run holbuild: %w", err)
	}
	said, _ := io.ReadAll(output) // its status says whether that is all
	if err := wait(); err != nil {
		return "", errors.Join(ctx.Err(), refusal("holbuild cannot work in "+p.holbuild.Root, complaints.String()))
	}
	return string(said), nil
}

var complaint = regexp.MustCompile(`(?m)^holbuild: (.*)$`)

// refusal is failure, with holbuild's own last word for a cause if HOL4 has given none.
func refusal(task, output string) *Error {
	e := failure(task, output)
	for _, match := range complaint.FindAllStringSubmatch(output, -1) {
		if e.Cause == "" && !strings.HasPrefix(match[1], "warning") {
			e.Cause = brief(match[1])
		}
	}
	return e
}

// BuildHOL returns the folder of the HOL4 that the project pins, which holbuild builds if it must.
func (h Holbuild) BuildHOL(ctx context.Context, env []string) (string, error) {
	said, err := Project{Env: env, holbuild: h}.ask(ctx, "buildhol")
	said = strings.TrimSpace(said)
	return Canonical(said[strings.LastIndexByte(said, '\n')+1:]), err
}

// Manifests returns the files that say what the project is, whether they exist or not.
func (h Holbuild) Manifests() (files []string) {
	for _, name := range append([]string{".holconfig.toml"}, manifestNames...) {
		files = append(files, filepath.Join(h.Root, name))
	}
	return files
}

// resolution is how holbuild has resolved the project.
type resolution struct {
	name     string            // of its own package
	roots    map[string]string // by package
	stepTime time.Duration
	// stepTimes are those of single scripts, by their paths in the package.
	stepTimes map[string]time.Duration
}

// usualStepTime is holbuild's for a project that sets none.
const usualStepTime = 2500 * time.Millisecond

func seconds(text string) time.Duration {
	value, _ := strconv.ParseFloat(text, 64) // "none" is no limit, as 0 is
	return time.Duration(value * float64(time.Second))
}

func readResolution(text string) resolution {
	r := resolution{roots: map[string]string{}, stepTime: usualStepTime, stepTimes: map[string]time.Duration{}}
	for line := range strings.Lines(text) {
		switch field, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ": "); field {
		case "name":
			r.name = value
		case "package-root":
			name, root, _ := strings.Cut(value, " ")
			r.roots[name] = Canonical(root)
		case "build.tactic_timeout":
			r.stepTime = seconds(value)
		case "root tactic_timeout":
			script, limit, _ := strings.Cut(value, " = ")
			r.stepTimes[strings.TrimSuffix(script, ".sml")+".sml"] = seconds(limit)
		}
	}
	return r
}

// UnderHolbuild returns the project as holbuild builds it, unless its folder is none of holbuild's.
func (p Project) UnderHolbuild(h Holbuild) Project {
	manifest := manifestAbove(p.Folder)
	switch root := filepath.Dir(manifest); {
	case within(p.Folder, h.Work), within(p.Folder, h.HOLDir):
	case manifest != "" && root != h.Root && strings.HasSuffix(root, h.Root): // a copy of the project
		h.Root, h.Work = root, root
	case manifest == "", within(p.Folder, filepath.Dir(h.Work)):
		return p
	}
	p.holbuild = h
	return p
}

func within(path, folder string) bool { return path == folder || strings.HasPrefix(path, folder+"/") }

// isHolbuilds reports whether a script is for holbuild to build, and is not part of the HOL4 that it starts from.
func (p Project) isHolbuilds(script string) bool {
	object := targetOf(script) + ".uo"
	return p.holbuild.Root != "" && (!within(script, p.holbuild.HOLDir) || !exists(p.inHOL("sigobj/"+object)))
}

// withHolbuilds is With for holbuild.
func (p Project) withHolbuilds(args []string) Project {
	if len(args) == 1 {
		args = strings.SplitN(args[0], "=", 2)
	}
	if len(args) == 2 && args[0] == "--tactic-timeout" {
		p.timeout = args[1]
	} else if len(args) > 0 {
		p.rejected = errors.New("of holbuild's options, tacticd takes only --tactic-timeout SECONDS")
	}
	return p
}

// building lets one build run at a time, since holbuild refuses a second in the same folder.
var building sync.Mutex

// buildWithHolbuild has some modules brought up to date.
func (p Project) buildWithHolbuild(ctx context.Context, targets []string) error {
	building.Lock()
	defer building.Unlock()
	listed, err := p.dryRun(ctx, targets)
	if err != nil {
		return err
	}
	args := []string{"build", "--skip-checkpoints"}
	if p.timeout != "" {
		args = append(args, "--tactic-timeout", p.timeout)
	}
	cmd, err := p.holbuild.command(ctx, p.Env, append(args, targets...)...)
	if err != nil {
		return err
	}
	keys := p.holbuild.builtKeys()
	for _, m := range listed.modules {
		if keys[m.id()] != m.key { // a build that fails may have changed any of these
			delete(keys, m.id())
		}
	}
	if err := p.holbuild.noteBuilt(keys); err != nil {
		return err
	}
	if output, err := cmd.CombinedOutput(); err != nil {
		return errors.Join(ctx.Err(), refusal("what it needs does not build", string(output)))
	}
	// A source that has changed meanwhile may have been built either way.
	after, err := p.dryRun(ctx, targets)
	for _, m := range after.modules {
		if slices.ContainsFunc(listed.modules, func(old *unit) bool { return old.key == m.key }) {
			keys[m.id()] = m.key
		}
	}
	return errors.Join(err, p.holbuild.noteBuilt(keys))
}

// holbuild does not say what is up to date. But it gives each module a key for all that it is built
// from, and this file has the keys that the products in the folder were built under.
func (h Holbuild) keysFile() string { return filepath.Join(h.Work, ".holbuild", "tacticd-built") }

func (h Holbuild) builtKeys() map[string]string {
	keys := map[string]string{}
	text, _ := os.ReadFile(h.keysFile()) // without it nothing counts as built
	for line := range strings.Lines(string(text)) {
		if id, key, ok := strings.Cut(strings.TrimSpace(line), " "); ok {
			keys[id] = key
		}
	}
	return keys
}

func (h Holbuild) noteBuilt(keys map[string]string) error {
	var text strings.Builder
	for id, key := range keys {
		fmt.Fprintln(&text, id, key)
	}
	fresh := h.keysFile() + ".new"
	return errors.Join(
		os.MkdirAll(filepath.Dir(fresh), 0o700),
		os.WriteFile(fresh, []byte(text.String()), 0o600),
		os.Rename(fresh, h.keysFile()),
	)
}
