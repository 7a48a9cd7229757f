package worker

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"tacticd/internal/child"
)

// HammerModules returns the libraries that a replay must load to use HolyHammer.
func HammerModules() []string {
	return []string{"hhExportFof", "mlNearestNeighbor", "mlThmData", "metisTools"}
}

// FindE returns the path of the E prover.
func FindE() (string, error) {
	path, err := exec.LookPath("eprover")
	if err != nil {
		return "", errors.New("strategy holyhammer needs the E prover: install it (on Debian, the package eprover) " +
			"so that eprover is on PATH")
	}
	return path, nil
}

// loadHammer adds HolyHammer's commands to the runtime.
func (c *Conn) loadHammer() error {
	if c.hammers {
		return nil
	}
	if complaint := c.load(source("hammer.sml")); complaint != "" {
		first, _, _ := strings.Cut(complaint, "\n")
		return errors.New("HolyHammer is not available at this script: " + first)
	}
	c.hammers = true
	return c.err
}

var (
	proverStatus = regexp.MustCompile(`SZS status (\w+)`)
	escaped      = regexp.MustCompile(`__|_[0-9A-F]{2}`)
	proverAxiom  = regexp.MustCompile(`(?m)^fof\(.*file\(.*, *(.*)\)\)\.\s*$`)
)

// Hammer has HolyHammer choose premises for a held goal and translate the
// problem, runs E on it until the deadline, and returns the theorems that E's proof used.
func (c *Conn) Hammer(
	handle int,
	folder string,
	deadline time.Time,
) (theorems []string, proved bool, err error) {
	prover, err := FindE()
	if err = errors.Join(err, c.loadHammer()); err != nil {
		return nil, false, err
	}
	m := c.ask(time.Until(deadline), "reply", "export", strconv.Itoa(handle), folder)
	if !c.done(m) {
		return nil, false, c.err
	}
	if len(m.fields) > 0 {
		return nil, false, errors.New("HolyHammer cannot translate the goal: " + m.fields[0])
	}
	ctx, cancel := context.WithDeadline(context.Background(), deadline)
	defer cancel()
	seconds := strconv.Itoa(max(1, int(math.Ceil(time.Until(deadline).Seconds()))))
	cmd := child.Command(ctx, prover, "-s", "--cpu-limit="+seconds, "--auto-schedule", "--tptp3-in", "-R", "-p",
		"--tstp-format", filepath.Join(folder, "atp_in"))
	output, err := cmd.Output()
	status := proverStatus.FindSubmatch(output)
	if status == nil && err != nil && ctx.Err() == nil { // else E's exit status only repeats its verdict
		return nil, false, fmt.Errorf("the E prover gave no verdict: %w", err)
	}
	if status == nil || string(status[1]) != "Theorem" && string(status[1]) != "ContradictoryAxioms" {
		return nil, false, nil
	}
	m = c.ask(0, "reply", append([]string{"lemmas"}, usedTheorems(output)...)...)
	return m.fields, c.done(m), c.err
}

// usedTheorems lists the theorems among the axioms of E's proof. In HolyHammer's names for them, an
// underscore is doubled, and any other sign is an underscore with the sign's code.
func usedTheorems(proof []byte) (theorems []string) {
	for _, match := range proverAxiom.FindAllSubmatch(proof, -1) {
		name := escaped.ReplaceAllStringFunc(string(match[1]), func(escape string) string {
			if sign, err := hex.DecodeString(escape[1:]); err == nil {
				return string(sign)
			}
			return "_"
		})
		if theorem, ok := strings.CutPrefix(name, "thm."); ok {
			theorems = append(theorems, theorem)
		}
	}
	slices.Sort(theorems)
	return slices.Compact(theorems)
}
