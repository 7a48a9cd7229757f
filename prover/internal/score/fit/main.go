// Command fit fits the model of strategy best to some logs of "tacticd eval --trials". From the root
// of the repository:
//
//	go run ./prover/internal/score/fit TRIALS...
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"

	"tacticd/prover/internal/score"
)

var (
	out   = flag.String("out", "prover/internal/score/model.tsv", "where the model goes")
	fresh = flag.Bool("fresh", false, "start from nothing, and not from the model that ships")
)

func main() {
	flag.Parse()
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "fit:", err)
		os.Exit(1)
	}
}

func run(files []string) error {
	var searches []score.Search
	for _, name := range files {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		more, err := score.Read(file, name)
		if err = errors.Join(err, file.Close()); err != nil {
			return err
		}
		searches = append(searches, more...)
	}
	if len(searches) == 0 {
		return errors.New("usage: fit [FLAGS] TRIALS..., with at least one search in those files")
	}
	score.ReportSteps(searches, os.Stdout)
	start := score.Shipped()
	if *fresh {
		start = &score.Model{}
	}
	return os.WriteFile(*out, []byte(score.Fit(searches, start, score.Shipped(), os.Stdout).String()), 0o644)
}
