//go:build !linux

package holmake

import "syscall"

// childAttributes gives a child its own process group. A replay ends by itself
// at its next message once this process is gone.
func childAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
