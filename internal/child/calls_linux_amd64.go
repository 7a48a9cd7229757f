package child

import "golang.org/x/sys/unix"

const architecture = unix.AUDIT_ARCH_X86_64

// olderCalls are those that take no folder before their path, which later architectures lack.
var olderCalls = map[int32]call{
	unix.SYS_ACCESS: {use: Tests},
	unix.SYS_STAT:   {use: Reads},
	unix.SYS_LSTAT:  {use: Reads},
	unix.SYS_OPEN:   {opens: true},
	unix.SYS_CREAT:  {use: Writes},
	unix.SYS_MKDIR:  {use: Writes},
	unix.SYS_UNLINK: {use: Writes},
	unix.SYS_RENAME: {use: Writes, path: 1},
}
