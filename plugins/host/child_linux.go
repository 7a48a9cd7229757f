package host

import "syscall"

// childAttributes gives a predictor its own process group, and has it die with the daemon.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}
