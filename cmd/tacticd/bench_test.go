package main

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

var folders = flag.String("folders", "src/string,src/sort,src/finite_maps,src/integer,"+
	"examples/algorithms,examples/lambda/basics,examples/logic/propositional_logic",
	"folders of HOL4 for BenchmarkMake; what they include must be built")

// copyOf copies the sources of a folder of HOL4 to a twin, whose neighbours are links to the real ones.
func (u *user) copyOf(folder string) *user {
	real, twin := install.Dir, u.dir
	for part := range strings.SplitSeq(folder, "/") {
		entries, err := os.ReadDir(real)
		must(u, err)
		for _, entry := range entries {
			if entry.IsDir() && entry.Name() != part && entry.Name()[0] != '.' {
				must(u, os.Symlink(filepath.Join(real, entry.Name()), filepath.Join(twin, entry.Name())))
			}
		}
		real, twin = filepath.Join(real, part), filepath.Join(twin, part)
		must(u, os.Mkdir(twin, 0o755))
	}
	there := u.in(twin)
	for _, pattern := range []string{"*.sml", "*.sig", "Holmakefile"} {
		for _, path := range u.glob(real, pattern) {
			there.write(filepath.Base(path), u.read(path))
		}
	}
	return there
}

// BenchmarkMake builds each folder plainly and then with recording, and wants the same products.
func BenchmarkMake(b *testing.B) {
	for folder := range strings.SplitSeq(*folders, ",") {
		b.Run(folder, func(b *testing.B) {
			u := withHOL(b).copyOf(folder)
			var plain, recording time.Duration
			for b.Loop() {
				start := time.Now()
				u.holmake("-j2").ok()
				plain += time.Since(start)
				want := u.products()
				u.holmake("cleanAll").ok()
				start = time.Now()
				made := u.run("make", "--attempt", "none", "--", "-j2").ok().warns(0)
				recording += time.Since(start)
				sameFiles(b, u.products(), want)
				b.Log(made.stdout[strings.LastIndex(made.stdout, "tacticd: "):])
				u.holmake("cleanAll").ok()
			}
			b.ReportMetric(plain.Seconds()/float64(b.N), "s/plain")
			b.ReportMetric(recording.Seconds()/plain.Seconds(), "x/plain")
		})
	}
}

var learnedHome = flag.String("learned", "", "a TACTICD_HOME in which HOL4's library is learned, for the benchmarks that search")

func (u *user) withLibrary() *user {
	if *learnedHome == "" {
		u.Skip("needs -learned")
	}
	u.home, u.env = *learnedHome, append(u.env, "TACTICD_HOME="+*learnedHome)
	return u
}

// BenchmarkWatch times a save until its first suggestion. Each save is of a new goal.
func BenchmarkWatch(b *testing.B) {
	u := withHOL(b).withLibrary().copyCase("unfinished")
	u.holmake("groundTheory.uo").ok()
	watch, text, round := u.terminal(binary, "watch"), u.read("holesScript.sml"), 0
	watch.await("watching")
	for b.Loop() {
		round++
		name := "t" + strings.Repeat("x", round)
		u.write("holesScript.sml", strings.NewReplacer("mirror_mirror", name, "∀t. mirror (mirror t) = t",
			"∀"+name+". mirror (mirror "+name+") = "+name).Replace(text))
		watch.await(name + ": replace cheat")
	}
}

// BenchmarkColdSearch times a first proof with a daemon that has to start, less the same with one that is warm.
func BenchmarkColdSearch(b *testing.B) {
	u := withHOL(b).withLibrary()
	prove := func() time.Duration {
		start := time.Now()
		u.run("prove", "T").ok()
		return time.Since(start)
	}
	var cold, warm time.Duration
	for b.Loop() {
		u.run("stop").ok()
		cold += prove()
		warm += prove()
	}
	b.ReportMetric(cold.Seconds()/float64(b.N), "s/cold")
	b.ReportMetric((cold-warm).Seconds()/float64(b.N), "s/extra")
}
