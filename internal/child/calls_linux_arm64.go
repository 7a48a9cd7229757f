package child

import "golang.org/x/sys/unix"

const architecture = unix.AUDIT_ARCH_AARCH64

// olderCalls are those that take no folder before their path. This architecture has none.
var olderCalls map[int32]call
