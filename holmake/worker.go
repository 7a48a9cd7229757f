package holmake

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"time"

	"tacticd/holmake/internal/worker"
)

type (
	// Worker is a HOL4 process that runs a script piece by piece, and saves checkpoints.
	Worker = worker.Worker
	// Launch says how to start a worker.
	Launch = worker.Launch
	// Piece is some whole declarations of a script.
	Piece = worker.Piece
	// Limits bound each proof of a script.
	Limits = worker.Limits
	// ScriptError is an error of the script's own, at which its build would stop.
	ScriptError = worker.ScriptError
	// LimitError says that a proof went past a limit.
	LimitError = worker.LimitError
	// LostError says that a worker's process has ended.
	LostError = worker.LostError
)

// Within returns what goes around a tactic for it to fail once it has taken some time on all its goals.
func Within(limit time.Duration) (opening, closing string) { return worker.Within(limit) }

// TooSlow returns the part of a proof's failure which says that a step took longer than it may, or "".
func TooSlow(reason string) string { return worker.TooSlow(reason) }

// ErrStopped is the error of a piece that its handler has ended.
var ErrStopped = worker.ErrStopped

// Launch starts a worker. The context bounds the wait for it, and not its life.
func (in *Install) Launch(ctx context.Context, l Launch) (*Worker, error) {
	return worker.New(ctx, in.Dir, in.adapters, l)
}

// Mirror makes or refreshes, below root, a stand-in for a folder for a worker to run in.
func Mirror(folder, root string) (string, error) { return worker.Mirror(folder, root) }

// Fingerprint changes whenever the installation is built again, or the runtime changes.
func (in *Install) Fingerprint() string {
	hash := sha256.New()
	fmt.Fprint(hash, worker.Runtime(in.adapters, Interactive), worker.HookText("", "", ""))
	for _, file := range []string{in.Holmake(), in.path("bin/hol.state")} {
		if info, err := os.Stat(file); err == nil {
			fmt.Fprint(hash, info.Size(), info.ModTime().UnixNano())
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}
