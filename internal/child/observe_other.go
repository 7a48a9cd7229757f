//go:build !linux || !(amd64 || arm64)

package child

import "os/exec"

// Start starts a process, which cannot be observed on this system, and returns its Wait.
func Start(cmd *exec.Cmd, _ Observer) (wait func() error, observed bool, err error) {
	return cmd.Wait, false, cmd.Start()
}

// CanObserve reports that no process can be.
func CanObserve() bool { return false }
