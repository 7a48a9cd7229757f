package main

import (
	"flag"
	"fmt"
	"hash/fnv"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tacticd/rewriter"
)

var (
	oldScripts = flag.String("old", "", "a folder with scripts that were written for earlier versions of HOL4, each beside a Holmakefile, for BenchmarkBreakage")
	half       = flag.Int("half", 1, "of the theories there: 0 for those that repairs were tuned on, 1 for those set aside")
	rival      = flag.String("rival", "", "another binary of tacticd, which BenchmarkBreakage measures too")
)

// BenchmarkBreakage has fill mend each old script by itself. A proof counts as broken, and as mended,
// by what check says before and after.
func BenchmarkBreakage(b *testing.B) {
	if *oldScripts == "" {
		b.Skip("needs -old")
	}
	counts, seen := map[string]float64{}, map[string]bool{}
	must(b, filepath.WalkDir(*oldScripts, func(path string, entry fs.DirEntry, err error) error {
		hash := fnv.New32a()
		if _, _ = hash.Write([]byte(filepath.Base(path))); err != nil || !isScript(entry.Name()) || int(hash.Sum32()>>8)%2 != *half {
			return err
		}
		u, file := withHOL(b), entry.Name()
		u.write("Holmakefile", u.read(filepath.Join(filepath.Dir(path), "Holmakefile")))
		old := u.read(path)
		u.write(file, old)
		u.withLibrary()
		failing, _ := u.failing(file)
		failing = slices.DeleteFunc(failing, func(theorem string) bool { return seen[file+theorem] }) // in another version
		for _, theorem := range failing {
			seen[file+theorem] = true
		}
		counts["broken"] += float64(len(failing))
		for prefix, program := range map[string]string{"": binary, "rival-": *rival} {
			if program == "" || len(failing) == 0 {
				continue
			}
			u.write(file, old)
			u.run("stop") // so that each starts cold
			began := time.Now()
			said := u.exec(program, "fill", "--write", "--time", *seconds, "-j", "1", file)
			counts[prefix+"seconds"] += time.Since(began).Seconds()
			if *half == 0 && prefix == "" {
				fmt.Printf("%s\n%s", path, said.stderr)
			}
			still, cheats := u.failing(file)
			for _, theorem := range failing {
				if lines := changedLines(old, u.read(file), theorem); lines > 0 && !slices.Contains(append(still, cheats...), theorem) {
					if counts[prefix+"mended"]++; lines <= 3 {
						counts[prefix+"small"]++
					}
				}
			}
		}
		u.run("stop")
		return nil
	}))
	for unit, count := range counts {
		b.ReportMetric(count, unit)
	}
}

// failing returns the theorems of a script whose proofs fail, and those that have cheats.
func (u *user) failing(file string) (failing, cheats []string) {
	for _, p := range jsonLines[problem](u, u.run("check", "--json", file).stdout) {
		if p.Kind == "failure" && !slices.Contains(failing, p.Theorem) {
			failing = append(failing, p.Theorem)
		} else if p.Kind == "cheat" {
			cheats = append(cheats, p.Theorem)
		}
	}
	return failing, cheats
}

// changedLines counts the lines of a theorem's proof that only one of two texts has, in the text that has more of them.
func changedLines(old, now, theorem string) int {
	lines := func(text string) (lines []string) {
		script, _ := rewriter.Parse(text, nil)
		for _, proof := range script.Proofs {
			if proof.Name == theorem || proof.Variable == theorem {
				lines = append(lines, strings.Split(script.Text(proof.Span), "\n")...)
			}
		}
		return lines
	}
	gone, come := lines(old), 0
	for _, line := range lines(now) {
		if i := slices.Index(gone, line); i >= 0 {
			gone = slices.Delete(gone, i, i+1)
		} else {
			come++
		}
	}
	return max(len(gone), come)
}

func BenchmarkTwoConstructors(b *testing.B) {
	u := withHOL(b).copyCase("breakage/two-constructors").in("lang")
	b.ResetTimer()
	u.run("fill", "--write").ok()
	b.StopTimer()
	u.holmake().ok().never("CHEAT")
}

// BenchmarkCheck times a warm check of ten scripts, each of which uses the one before, against their build.
func BenchmarkCheck(b *testing.B) {
	u := withHOL(b)
	for i := range 10 {
		text := fmt.Sprintf("Theory s%d\nAncestors list", i)
		if i > 0 {
			text += fmt.Sprintf(" s%d", i-1)
		}
		f := fmt.Sprint("tally", i)
		text += fmt.Sprintf("\nDefinition %[1]s_def: %[1]s [] = 0n ∧ %[1]s (h::t) = 1 + %[1]s t\nEnd\n", f)
		u.write(fmt.Sprintf("s%dScript.sml", i), text+theorem(f+"_length", "∀l. "+f+" l = LENGTH l", "Induct >> simp ["+f+"_def]"))
	}
	timed := func(run func()) float64 {
		began := time.Now()
		run()
		return time.Since(began).Seconds()
	}
	build, check := timed(func() { u.holmake().ok() }), func() { u.run("check").ok() }
	b.ReportMetric(build, "build-s")
	b.ReportMetric(timed(check)/build, "cold/build")
	b.ReportMetric(timed(check)/build, "warm/build")
}
