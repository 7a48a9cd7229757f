//go:build !linux

package host

import "syscall"

// childAttributes gives a predictor its own process group. Here it has to watch for the daemon's end itself.
func childAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
