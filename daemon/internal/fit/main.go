// Command fit fits the weights by which strategy best ranks theorems and tactics. From the root of
// the repository, with the daemon stopped:
//
//	go run ./daemon/internal/fit STORE [FOLDER...]
//
// It takes the proofs of the tuning theorems, and all those of the folders without their subfolders, and
// rewrites the table of weights.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/rs/zerolog"

	"tacticd/daemon/internal/store/archive"
	"tacticd/plugins/host"
	"tacticd/prover"
	"tacticd/recorder"
)

var (
	only  = flag.String("only", "bench/tuning.tsv", "the theorems to fit to, besides the folders")
	out   = flag.String("out", "prover/internal/weights/weights.tsv", "where the weights go")
	serve = flag.Bool("serve", false, "be the predictor that is named; fit starts itself so")
)

func main() {
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "fit:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) == 0 {
		return errors.New("usage: fit [FLAGS] STORE [FOLDER...]")
	}
	if *serve {
		return host.ServeShipped(args[0])
	}
	chosen, err := choose(*only, args[1:])
	if err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if _, err := os.Stat(args[0]); err != nil {
		return err
	}
	w := &walk{
		archive: archive.New(args[0], zerolog.Nop()),
		host:    host.New([]string{self, "-serve"}, zerolog.Nop()),
		chosen:  chosen,
	}
	defer w.archive.Rest()
	defer w.host.Close()
	if err := w.store(); err != nil {
		return err
	}
	if w.proofs == 0 {
		return fmt.Errorf("%s has none of the proofs: learn them first", args[0])
	}
	return os.WriteFile(*out, []byte(w.fitter.Fit(os.Stdout)), 0o644)
}

// choose returns the test for the proofs that count.
func choose(list string, folders []string) (func(recorder.Header, string) bool, error) {
	file, err := os.Open(list)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	names, err := prover.ReadNames(file, list)
	for i := 0; err == nil && i < len(folders); i++ {
		folders[i], err = filepath.Abs(folders[i])
	}
	return func(h recorder.Header, theorem string) bool {
		return slices.Contains(names, prover.Name{Theory: h.Name, Theorem: theorem}) ||
			slices.Contains(folders, filepath.Dir(h.Script))
	}, err
}
