package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// withOwnMounts runs the test again in a process that may mount file systems, which no other process sees.
// It reports whether this is that process.
func withOwnMounts(t *testing.T) bool {
	t.Helper()
	if os.Getenv(innerBinary) != "" {
		return true
	}
	u := withHOL(t)
	cmd := exec.Command(os.Args[0], "-test.run", "^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), innerBinary+"="+binary)
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags: syscall.CLONE_NEWUSER, Unshareflags: syscall.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	probe := exec.Command("true")
	if probe.SysProcAttr = cmd.SysProcAttr; probe.Run() != nil {
		t.Skip("!!! SKIPPED: this test needs user namespaces")
	}
	u.start(cmd)().ok()
	return false
}

func (u *user) mount(source, folder, kind string, flags uintptr, options string) {
	u.Helper()
	must(u, os.MkdirAll(folder, 0o700))
	must(u, syscall.Mount(source, folder, kind, flags, options))
	u.Cleanup(func() {
		u.run("stop") // while its socket can still be found
		_ = syscall.Unmount(folder, syscall.MNT_DETACH)
	})
}

// outlasts wants a build to end as usual during a fault, with one warning, and the records to be whole after it.
func (u *user) outlasts(warning string, begin, end func()) {
	u.Helper()
	want := u.copyExamples().plainProducts()
	u.run("make", "--", "tallyTheory.uo").ok().warns(0)
	before := u.stats()
	begin()
	for range 2 { // with the daemon that was running, and with one that has to start
		u.clean()
		u.run("make").ok().warns(1).says(warning, "unrecorded")
		sameFiles(u, u.products(), want)
		u.run("stop").ok()
	}
	end()
	equal(u, u.stats(), before)
	u.run("learn", ".").ok().warns(0).says("recorded 2 proofs")
	equal(u, u.glob(u.home, "*", "store.damaged-*"), nil)
}

func TestAFullDisk(t *testing.T) {
	if !withOwnMounts(t) {
		return
	}
	u := newUser(t)
	u.mount("tmpfs", u.home, "tmpfs", 0, "size=96m,mode=700")
	filler := filepath.Join(u.home, "filler")
	u.outlasts("no space left", func() {
		if os.WriteFile(filler, make([]byte, 96<<20), 0o600) == nil {
			t.Fatal("the disk is not full")
		}
	}, func() { must(t, os.Remove(filler)) })
}

func TestAReadOnlyStore(t *testing.T) {
	if !withOwnMounts(t) {
		return
	}
	u := newUser(t)
	store := u.status().Store
	u.mount("tmpfs", store, "tmpfs", 0, "mode=700")
	u.outlasts("read-only", func() {
		u.run("stop").ok()
		must(t, syscall.Mount("", store, "", syscall.MS_REMOUNT|syscall.MS_RDONLY, ""))
		u.status()
	}, func() { must(t, syscall.Mount("", store, "", syscall.MS_REMOUNT, "")) })
}
