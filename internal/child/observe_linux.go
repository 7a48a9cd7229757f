//go:build amd64 || arm64

package child

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// call describes a system call that names a file.
type call struct {
	use   Use
	opens bool // the flags after the path say what the use is
	path  int  // which argument that is
	at    bool // the argument before it is the folder that it starts from
}

// calls lacks execve: Go stops its threads while one forks, so nobody could answer for that one.
var calls = func() map[int32]call {
	all := map[int32]call{
		unix.SYS_FACCESSAT:  {use: Tests, path: 1, at: true},
		unix.SYS_FACCESSAT2: {use: Tests, path: 1, at: true},
		unix.SYS_NEWFSTATAT: {use: Reads, path: 1, at: true},
		unix.SYS_STATX:      {use: Reads, path: 1, at: true},
		unix.SYS_OPENAT:     {opens: true, path: 1, at: true},
		unix.SYS_MKDIRAT:    {use: Writes, path: 1, at: true},
		unix.SYS_UNLINKAT:   {use: Writes, path: 1, at: true},
		unix.SYS_RENAMEAT:   {use: Writes, path: 3, at: true},
		unix.SYS_RENAMEAT2:  {use: Writes, path: 3, at: true},
	}
	maps.Copy(all, olderCalls)
	return all
}()

// Start starts a process, and returns the function to call in place of its Wait. Unless it is nil,
// the observer hears of the files that the process and its own children use, if the system allows:
// that takes Linux 5.9, and seccomp's notifications. No call is refused or changed.
func Start(cmd *exec.Cmd, observe Observer) (wait func() error, observed bool, err error) {
	if observe == nil || !CanObserve() {
		return cmd.Wait, false, cmd.Start()
	}
	started, ended := make(chan error), make(chan error, 1)
	// A filter is a thread's for good, and goes to its children. The child would die with that
	// thread, hence the wait there.
	go onOwnThread(func() {
		if listener, err := filterThread(); err == nil {
			observed = true
			go answer(listener, unix.Gettid(), observe)
		}
		err := cmd.Start()
		started <- err
		if err == nil {
			ended <- cmd.Wait()
		}
	})
	err = <-started
	return func() error { return <-ended }, observed, err
}

// onOwnThread calls work on a thread that ends with the calling goroutine.
func onOwnThread(work func()) {
	runtime.LockOSThread()
	if unix.Gettid() != os.Getpid() {
		work()
		return
	}
	// Go never ends the first thread. While it is held here, the work gets another.
	defer runtime.UnlockOSThread()
	placed := make(chan struct{})
	go onOwnThread(func() {
		close(placed)
		work()
	})
	<-placed
}

// CanObserve reports whether the kernel can let a call go on, and says when no process is left.
func CanObserve() bool {
	var name unix.Utsname
	var major, minor int
	if unix.Uname(&name) == nil {
		_, _ = fmt.Sscanf(string(name.Release[:]), "%d.%d", &major, &minor) // else it counts as old
	}
	return major > 5 || major == 5 && minor >= 9
}

// filterThread has the calls of this thread and its children wait for an answer on the returned file.
func filterThread() (listener int, err error) {
	const numberAt, architectureAt = 0, 4 // in the kernel's seccomp_data
	const load, equals = unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K
	filter := []unix.SockFilter{
		{Code: load, K: architectureAt},
		{Code: equals, K: architecture, Jf: uint8(len(calls) + 1)},
		{Code: load, K: numberAt},
	}
	left := len(calls)
	for number := range calls {
		filter = append(filter, unix.SockFilter{Code: equals, K: uint32(number), Jt: uint8(left)})
		left--
	}
	filter = append(filter,
		unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW},
		unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_USER_NOTIF})
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return 0, err
	}
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	// Without the second flag, older kernels slow a filtered process down against speculation.
	const flags = unix.SECCOMP_FILTER_FLAG_NEW_LISTENER | unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW
	file, _, errno := unix.Syscall(
		unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, uintptr(unsafe.Pointer(&program)))
	if errno != 0 {
		return 0, errno
	}
	// The caller waits anyway, so on a busy machine the answer is quickest on its core. Only newer
	// kernels can do that.
	_ = unix.IoctlSetInt(int(file), unix.SECCOMP_IOCTL_NOTIF_SET_FLAGS, unix.SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP)
	return int(file), nil
}

// notification and response are the kernel's seccomp_notif and seccomp_notif_resp.
type (
	notification struct {
		id        uint64
		thread, _ uint32
		number, _ int32
		_         uint64
		arguments [6]uint64
	}
	response struct {
		id    uint64
		_     int64
		_     int32
		flags uint32
	}
)

// answer reports each call and lets it go on, until no thread has the filter. The calls of the
// daemon's own thread are only let go.
func answer(listener, own int, observe Observer) {
	defer func() { _ = unix.Close(listener) }()
	for {
		ready := []unix.PollFd{{Fd: int32(listener), Events: unix.POLLIN}}
		if _, err := unix.Poll(ready, -1); errors.Is(err, unix.EINTR) {
			continue
		} else if err != nil || ready[0].Revents&unix.POLLIN == 0 && ready[0].Revents&unix.POLLHUP != 0 {
			return
		}
		var n notification
		if !control(listener, unix.SECCOMP_IOCTL_NOTIF_RECV, unsafe.Pointer(&n)) {
			continue // the caller has been interrupted or killed
		}
		if int(n.thread) != own {
			if path, use := n.decode(); path != "" {
				observe(path, use)
			}
		}
		goOn := response{id: n.id, flags: unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE}
		control(listener, unix.SECCOMP_IOCTL_NOTIF_SEND, unsafe.Pointer(&goOn)) // likewise, if it fails
	}
}

func control(listener int, request uintptr, data unsafe.Pointer) bool {
	for {
		_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(listener), request, uintptr(data))
		if errno != unix.EINTR {
			return errno == 0
		}
	}
}

// decode returns no path for a call about an open file, or one whose process has gone.
func (n *notification) decode() (path string, use Use) {
	c := calls[n.number]
	path = readString(int(n.thread), uintptr(n.arguments[c.path]))
	if path != "" && !filepath.IsAbs(path) {
		from := "cwd"
		if c.at && int32(n.arguments[c.path-1]) != unix.AT_FDCWD {
			from = fmt.Sprint("fd/", int32(n.arguments[c.path-1]))
		}
		folder, err := os.Readlink(fmt.Sprintf("/proc/%d/%s", n.thread, from))
		if err != nil {
			return "", c.use
		}
		path = folder + "/" + path // not cleaned: ".." after a link is not the folder before it
	}
	switch flags := n.arguments[c.path+1]; {
	case !c.opens:
		return path, c.use
	case flags&unix.O_ACCMODE != unix.O_RDONLY:
		return path, Writes
	case flags&unix.O_DIRECTORY != 0:
		return path, Lists
	}
	return path, Reads
}

func readString(pid int, address uintptr) string {
	// The text may end just before a page that is not mapped, and only whole parts are read.
	var buffer [unix.PathMax]byte
	page := uintptr(os.Getpagesize())
	first := min(int(page-address%page), len(buffer))
	local := unix.Iovec{Base: &buffer[0]}
	local.SetLen(len(buffer))
	remote := []unix.RemoteIovec{
		{Base: address, Len: first},
		{Base: address + uintptr(first), Len: len(buffer) - first},
	}
	count, err := unix.ProcessVMReadv(pid, []unix.Iovec{local}, remote, 0)
	if err != nil {
		return ""
	}
	text, _, _ := bytes.Cut(buffer[:count], []byte{0})
	return string(text)
}
