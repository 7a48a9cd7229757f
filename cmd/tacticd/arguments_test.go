package main

import (
	"strings"
	"testing"
)

// twoTheories writes the theories foo and other, neither of which needs the other.
func (u *user) twoTheories() *user {
	for _, name := range []string{"foo", "other"} {
		u.write(name+"Script.sml", "Theory "+name+"\n"+theorem("t", "T", "rw []"))
	}
	return u
}

// hasBuilt wants exactly some theories to be built in the folder.
func (u *user) hasBuilt(theories ...string) {
	u.Helper()
	var want []string
	for _, theory := range theories {
		want = append(want, u.path(".hol/objs/"+theory+"Theory.dat"))
	}
	equal(u, u.glob(".hol/objs/*Theory.dat"), want)
}

func TestMakeBuildsOnlyWhatItIsAskedFor(t *testing.T) {
	for _, args := range []string{"-kj 2 fooTheory", "--job 2 fooTheory", "-k -- fooTheory"} {
		t.Run(args, func(t *testing.T) {
			u := withHOL(t).twoTheories()
			u.run(append([]string{"make", "--"}, strings.Fields(args)...)...).ok().warns(0)
			u.hasBuilt("foo")
		})
	}
}

func TestMakeBuildsNothingWhereHolmakeDoesNot(t *testing.T) {
	u := withHOL(t).twoTheories()
	u.run("make", "--", "-j").exits(1)
	u.run("make", "--", "-kI").exits(1)
	u.run("make", "--", "--hel").ok()
	u.hasBuilt()
	u.run("make", "--", "cleanAll").ok()
	if left := u.glob(".hol/make-deps/*.d"); len(left) > 0 {
		t.Errorf("after the cleaning there is %v", left)
	}
}

func TestMakeRunsAPreexecOnce(t *testing.T) {
	u := withHOL(t).twoTheories()
	u.write(".hol_preexec", "echo ran >> count\n")
	u.run("make", "--", "fooTheory").ok()
	equal(t, strings.Fields(u.read("count")), []string{"ran"})
}

func TestMakeFollowsHolmakeIntoOtherFolders(t *testing.T) {
	for _, args := range []string{"--dirs sub", "-kCsub", "--direc sub"} {
		t.Run(args, func(t *testing.T) {
			u := onDevelop(t).twoTheories()
			u.in("sub").copyCase("linked")
			// On Poly/ML 5.7.1 a parallel Holmake often hangs here, as it forks.
			u.run(append([]string{"make", "--", "-j1"}, strings.Fields(args)...)...).ok().warns(0)
			u.hasBuilt()
			if program := u.read("sub/check.exe"); strings.Contains(program, "tacticd-hook") {
				t.Errorf("the linked program names the hook:\n%s", program)
			}
		})
	}
}

func TestAHolmakefileMayNameItsProject(t *testing.T) {
	u := onDevelop(t).copyCase("stale/variable").in("thy")
	u.run("fill", "useScript.sml").ok().says("t: replace cheat with: ")
}

func TestAWorkerKnowsTheVariablesOfTheBuild(t *testing.T) {
	u := withHOL(t)
	u.write(".holpath", "MYPROJ\n")
	if strings.Contains(install.Version, "develop") {
		u.write("holproject.toml", "name = \"MYPROJ\"\nholmake = false\n")
	}
	u.write("one/first.sml", "val thirty = 30;\n")
	u = u.in("thy")
	u.write("Holmakefile", "POLY_CLINE_OPTIONS = $(MYPROJ)/$(KIND)/first.sml $(TACTICD_HOOK)\n")
	u.write("useScript.sml", "Theory use\n\nval _ = thirty;\n"+theorem("t", "!n:num. n < n + 1", "cheat"))
	u.run("make", "--", "KIND=one").ok().warns(0).says("t: replace cheat with: ")
	u.run("fill", "useScript.sml", "--", "-k", "KIND=one").ok().says("t: replace cheat with: ")
	u.write("../two/first.sml", "val forty = 40;\n")
	u.run("fill", "useScript.sml", "--", "-k", "KIND=two").exits(1).says("(thirty) has not been declared")
}
