package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"tacticd/holmake"
	"tacticd/prover"
)

var (
	binary  string
	install *holmake.Install
)

// innerBinary names the binary to a test that another has started, in a namespace of its own.
const innerBinary = "TACTICD_TEST_BINARY"

// patience is several times what any command of a test takes.
const patience = 100 * time.Second

// crowd is how many tests run at once for each core. They mostly wait for Poly/ML to start or exit.
const crowd = 2

// widen gives a flag of the testing package another value than its default.
func widen(name, usual, wider string) {
	if f := flag.Lookup(name); f.Value.String() == usual {
		_ = f.Value.Set(wider) // it is well formed
	}
}

func TestMain(m *testing.M) {
	flag.Parse()
	cores := runtime.GOMAXPROCS(0)
	widen("test.parallel", strconv.Itoa(cores), strconv.Itoa(crowd*cores))
	if binary = os.Getenv(innerBinary); binary != "" {
		install, _ = holmake.Find()
		os.Exit(m.Run())
	}
	folder, err := os.MkdirTemp("", "tacticd-bin")
	if err != nil {
		panic(err)
	}
	binary = filepath.Join(folder, "tacticd")
	build := exec.Command("go", append(append([]string{"build"}, buildFlags...), "-o", binary, ".")...)
	if output, err := build.CombinedOutput(); err != nil {
		panic(string(output))
	}
	if install, err = holmake.Find(); err != nil {
		fmt.Println("!!! SKIPPING EVERY TEST THAT NEEDS HOL4:", err)
	}
	status := m.Run()
	_ = os.RemoveAll(folder)
	os.Exit(status)
}

// user is someone at a terminal, with a store and a working folder of their own.
type user struct {
	testing.TB
	home, dir string
	env       []string
}

// noLearning keeps each test from learning HOL4's library in the background, which takes minutes.
const noLearning = "auto_learn = false\n"

// withDefaults returns the user with none of the tests' own settings.
func (u *user) withDefaults() *user {
	must(u, os.Remove(filepath.Join(filepath.Dir(u.home), "tacticd.toml")))
	return u
}

func newUser(tb testing.TB) *user {
	tb.Helper()
	root := holmake.Canonical(tb.TempDir())
	u := &user{TB: tb, home: filepath.Join(root, "home"), dir: filepath.Join(root, "work")}
	u.env = append(os.Environ(), "TACTICD_HOME="+u.home, "POLY_CLINE_OPTIONS=")
	must(tb, os.Mkdir(u.dir, 0o755))
	u.write(filepath.Join(root, "tacticd.toml"), noLearning)
	tb.Cleanup(func() {
		u.dir = root
		u.run("stop")
		for _, log := range u.glob(u.home, "*", "daemon.log") {
			if text := u.read(log); strings.Contains(text, "panic") || strings.Contains(text, "DATA RACE") {
				tb.Errorf("the daemon's log:\n%s", text)
			}
		}
	})
	return u
}

// withHOL returns a user of the real HOL4, or skips the test.
func withHOL(tb testing.TB) *user {
	tb.Helper()
	if t, ok := tb.(*testing.T); ok {
		t.Parallel()
	}
	return aloneWithHOL(tb)
}

// aloneWithHOL is withHOL for a test of the search's strength. Each tactic has a limit on the
// clock, which it may miss on a crowded machine.
func aloneWithHOL(tb testing.TB) *user {
	tb.Helper()
	if install == nil {
		tb.Skip("!!! SKIPPED: this test needs HOL4")
	}
	return newUser(tb)
}

// onDevelop is withHOL for what the release lacks.
func onDevelop(t *testing.T) *user {
	t.Helper()
	u := withHOL(t)
	if !strings.Contains(install.Version, "develop") {
		t.Skip("the release has no such thing")
	}
	return u
}

func withoutHOL(t *testing.T) *user {
	t.Helper()
	t.Parallel()
	u := newUser(t)
	u.env = append(u.env, "HOLDIR=", "PATH=/nonexistent")
	return u
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// in returns the same user in another folder.
func (u *user) in(dir string) *user {
	other := *u
	other.dir = u.path(dir)
	must(u, os.MkdirAll(other.dir, 0o755))
	return &other
}

func (u *user) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(u.dir, name)
}

func (u *user) glob(parts ...string) []string {
	found, _ := filepath.Glob(u.path(filepath.Join(parts...)))
	return found
}

func (u *user) copy(folder string) *user {
	u.Helper()
	must(u, os.CopyFS(u.dir, os.DirFS(folder)))
	return u
}

func (u *user) copyCase(name string) *user { return u.copy(filepath.Join("testdata/cases", name)) }
func (u *user) copyExamples() *user        { return u.copy("../../examples/theories") }

func (u *user) read(name string) string {
	u.Helper()
	data, err := os.ReadFile(u.path(name))
	must(u, err)
	return string(data)
}

func (u *user) write(name, text string) {
	u.Helper()
	must(u, os.MkdirAll(filepath.Dir(u.path(name)), 0o755))
	must(u, os.WriteFile(u.path(name), []byte(text), 0o644))
}

// replace changes the first occurrence of a text in a file.
func (u *user) replace(name, old, replacement string) {
	u.Helper()
	if !strings.Contains(u.read(name), old) {
		u.Fatalf("%s lacks %q:\n%s", name, old, u.read(name))
	}
	u.write(name, strings.Replace(u.read(name), old, replacement, 1))
}

// has wants a file to hold some texts.
func (u *user) has(name string, parts ...string) {
	u.Helper()
	outcome{TB: u, stdout: u.read(name)}.says(parts...)
}

// outcome is how a program ended.
type outcome struct {
	testing.TB
	stdout, stderr string
	status         int
}

func (u *user) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = u.dir, u.env
	return cmd
}

// start runs a program in the background, and returns the function that waits for it.
func (u *user) start(cmd *exec.Cmd) func() outcome {
	u.Helper()
	wait := u.supervise(cmd)
	return func() outcome {
		u.Helper()
		ended, stuck := wait()
		if stuck != nil {
			u.Fatalf("%v hangs, with %+v\n%s%s", cmd.Args, stuck, ended.stdout, ended.stderr)
		}
		return ended
	}
}

// supervise starts a program. If that hangs it is killed, and the waiting function also returns its processes.
func (u *user) supervise(cmd *exec.Cmd) func() (outcome, []process) {
	u.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	must(u, cmd.Start())
	limit, stuck := patience, make(chan []process, 1)
	if _, benchmark := u.TB.(*testing.B); benchmark {
		limit = time.Hour
	}
	timer := time.AfterFunc(limit, func() {
		tree := append(below(cmd.Process.Pid), process{cmd.Process.Pid, 0, cmd.Path})
		stuck <- tree
		for _, p := range tree {
			kill(p.pid)
		}
	})
	return func() (outcome, []process) {
		if err := cmd.Wait(); err != nil && !errors.As(err, new(*exec.ExitError)) {
			u.Error(err)
		}
		ended := outcome{u, stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
		if timer.Stop() {
			return ended, nil
		}
		return ended, <-stuck
	}
}

// exec runs a program. Once in a long while Holmake hangs by itself, as it can when Poly/ML 5.7.1 forks.
// So a plain Holmake that hangs is run once more, and so is any command below which one has forked and got no further.
func (u *user) exec(program string, args ...string) outcome {
	u.Helper()
	ended, stuck := u.supervise(u.command(program, args...))()
	if stuck == nil {
		return ended
	}
	if filepath.Base(program) != "Holmake" && len(pidsOf(stuck, "bin/Holmake")) < 2 {
		u.Fatalf("%s %v hangs, with %+v\n%s%s", program, args, stuck, ended.stdout, ended.stderr)
	}
	fmt.Printf("!!! HOLMAKE HANGS in %s, and is run again: %+v\n", u.Name(), stuck)
	return u.start(u.command(program, args...))()
}

func (u *user) run(args ...string) outcome {
	u.Helper()
	return u.exec(binary, args...)
}

func (u *user) holmake(args ...string) outcome {
	u.Helper()
	return u.exec(install.Holmake(), args...)
}

func (o outcome) exits(status int) outcome {
	o.Helper()
	if o.status != status {
		o.Fatalf("exit status %d, want %d\n%s%s", o.status, status, o.stdout, o.stderr)
	}
	return o
}

func (o outcome) ok() outcome {
	o.Helper()
	return o.exits(0)
}

func (o outcome) says(parts ...string) outcome {
	o.Helper()
	for _, part := range parts {
		if !strings.Contains(o.stdout+o.stderr, part) {
			o.Errorf("the output lacks %q:\n%s%s", part, o.stdout, o.stderr)
		}
	}
	return o
}

func (o outcome) never(parts ...string) outcome {
	o.Helper()
	for _, part := range parts {
		if strings.Contains(o.stdout+o.stderr, part) {
			o.Errorf("the output has %q:\n%s%s", part, o.stdout, o.stderr)
		}
	}
	return o
}

func (o outcome) warns(times int) outcome {
	o.Helper()
	if got := strings.Count(o.stderr, "tacticd: warning:"); got != times {
		o.Errorf("%d warnings, want %d:\n%s", got, times, o.stderr)
	}
	return o
}

func jsonLines[T any](tb testing.TB, text string) (values []T) {
	tb.Helper()
	for line := range strings.Lines(text) {
		var value T
		must(tb, json.Unmarshal([]byte(line), &value))
		values = append(values, value)
	}
	return values
}

// results reads a result file, by theorem.
func (u *user) results(file string) map[string]prover.Result {
	u.Helper()
	rows := map[string]prover.Result{}
	for _, row := range jsonLines[prover.Result](u, u.read(file)) {
		rows[row.Theorem] = row
	}
	return rows
}

type call struct{ Theory, Theorem, Source, Tactic, Scope, Goal string }

func (u *user) calls(name string) []call {
	u.Helper()
	return jsonLines[call](u, u.run("show", name, "--json").ok().stdout)
}

type counts struct {
	Theory, File                                        string
	Proofs, Calls, Portable, Local, Unusable, Fallbacks int
}

func (u *user) stats() []counts {
	u.Helper()
	return jsonLines[counts](u, u.run("stats", "--json").ok().stdout)
}

type daemonStatus struct {
	PID          int
	Predictor    string
	PredictorPID int `json:"predictor_pid"`
	Store        string
	Socket       string
	Workers      []struct {
		PID    int
		Busy   bool
		Memory int64
	}
	Checkpoints []struct {
		File string
		Size int64
	}
}

func (s daemonStatus) busy() (count int) {
	for _, worker := range s.Workers {
		if worker.Busy {
			count++
		}
	}
	return count
}

func (s daemonStatus) owns(pid int) bool {
	for _, worker := range s.Workers {
		if worker.PID == pid {
			return true
		}
	}
	return pid == s.PredictorPID
}

func (u *user) status() daemonStatus {
	u.Helper()
	return jsonLines[daemonStatus](u, u.run("status", "--json").ok().stdout)[0]
}

// files returns the contents of the files below the working folder whose names pass a test.
func (u *user) files(wanted func(name string) bool) map[string]string {
	u.Helper()
	found := map[string]string{}
	must(u, filepath.WalkDir(u.dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() && wanted(entry.Name()) {
			found[strings.TrimPrefix(path, u.dir)] = u.read(path)
		}
		return err
	}))
	return found
}

func anyName(string) bool { return true }

func (u *user) products() map[string]string {
	u.Helper()
	return u.files(func(name string) bool {
		return slices.ContainsFunc([]string{"Theory.dat", "Theory.sig", "Theory.sml", ".exe"}, func(suffix string) bool {
			return strings.HasSuffix(name, suffix)
		})
	})
}

// plainProducts builds with plain Holmake, and then removes what that made.
func (u *user) plainProducts(args ...string) map[string]string {
	u.Helper()
	u.holmake(args...).ok()
	products := u.products()
	if len(products) == 0 {
		u.Fatal("plain Holmake made nothing")
	}
	u.clean()
	return products
}

func (u *user) clean() {
	for _, path := range slices.Concat(u.glob(".hol"), u.glob("*", ".hol"), u.glob("*.exe"), u.glob("*.dumpedheap")) {
		must(u, os.RemoveAll(path))
	}
}

func sameFiles(tb testing.TB, got, want map[string]string) {
	tb.Helper()
	for name, content := range want {
		if other, ok := got[name]; !ok || other != content {
			tb.Errorf("%s differs or is missing", name)
		}
	}
	if len(got) != len(want) {
		tb.Errorf("%d files, want %d", len(got), len(want))
	}
}

func eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("never happened: %s", what)
		}
	}
}

// problem is a line of check.
type problem struct {
	File, Theorem, Kind, Message string
	Line, Column                 int
	Goals                        []string
}
