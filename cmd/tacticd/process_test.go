package main

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// alive counts a zombie as dead, since nothing may reap an orphan in a container.
func alive(pid int) bool {
	if syscall.Kill(pid, 0) != nil {
		return false
	}
	state, _ := exec.Command("ps", "-o", "stat=", "-p", strconv.Itoa(pid)).Output()
	return len(state) > 0 && !bytes.Contains(state, []byte("Z"))
}

// kill ends a process that a test started, unless it has just ended by itself.
func kill(pid int) { _ = syscall.Kill(pid, syscall.SIGKILL) }

type process struct {
	pid, parent int
	command     string
}

// below lists the processes that descend from one, parents first.
func below(top int) (found []process) {
	list, _ := exec.Command("ps", "-A", "-ww", "-o", "pid=,ppid=,args=").Output()
	started := map[int][]process{}
	for line := range strings.Lines(string(list)) {
		p := process{command: strings.TrimSpace(line)}
		if _, err := fmt.Sscan(line, &p.pid, &p.parent); err == nil {
			started[p.parent] = append(started[p.parent], p)
		}
	}
	found = started[top]
	for i := 0; i < len(found); i++ {
		found = append(found, started[found[i].pid]...)
	}
	return found
}

func pidsOf(processes []process, text string) (pids []int) {
	for _, p := range processes {
		if strings.Contains(p.command, text) {
			pids = append(pids, p.pid)
		}
	}
	return pids
}

// descendants returns the processes below one whose command line has some text.
func descendants(top int, text string) []int { return pidsOf(below(top), text) }

// children is like descendants, for those that the process has started itself.
func children(top int, text string) []int {
	return pidsOf(slices.DeleteFunc(below(top), func(p process) bool { return p.parent != top }), text)
}
