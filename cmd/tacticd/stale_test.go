package main

import (
	"os"
	"runtime"
	"strings"
	"testing"
	"time"
)

const ample = "20s" // for a search that is to succeed

func TestEditorNoticesAnAncestorOnDisk(t *testing.T) {
	u := withHOL(t).copyCase("stale/pulled")
	path := u.path("useScript.sml")
	e := u.editor("--time", ample)
	e.Set(path, u.read(path))
	marks := e.Marks(path, "proof found")
	u.replace("baseScript.sml", "n + 1", "n + 2")
	if actions := e.Actions(path, marks[0].Range); len(actions) > 0 {
		t.Errorf("it still offers %+v", actions)
	}
	e.Marks(path, "false for n = 0")
	u.replace("baseScript.sml", "n + 2", "n + + 2")
	e.Marks(path, "not searched")
	u.replace("baseScript.sml", "n + + 2", "1 + n")
	e.Marks(path, "proof found")
}

func TestEditorNoticesADataFile(t *testing.T) {
	u := withHOL(t).copyCase("stale/datafile")
	path := u.path("bareScript.sml")
	e := u.editor("--time", ample)
	e.Set(path, u.read(path))
	e.Marks(path, "proof found")
	u.write("LIMIT", "20\n")
	e.Marks(path, "^false")
}

func TestDataCountsWhateverItIsCalled(t *testing.T) {
	const call = `dataLib.number "LIMIT"`
	for name, c := range map[string]struct {
		library, reading, file string
		isNamed                bool // by one string, which is enough where workers are not observed
	}{
		"a bare name":          {"", call, "LIMIT", true},
		"named by a library":   {`fun limit () = number "data/deep/n"`, "dataLib.limit ()", "data/deep/n", true},
		"read as it is loaded": {`val limit = number "../n"`, "dataLib.limit", "../n", true},
		"a computed name":      {"", `dataLib.number ("../N" ^ Int.toString 1)`, "../N1", false},
	} {
		t.Run(name, func(t *testing.T) {
			if !c.isNamed && runtime.GOOS != "linux" {
				t.Skip("only Linux lets workers be observed")
			}
			u := withHOL(t).copyCase("stale/datafile")
			u.replace("dataLib.sml", "end\nend", "end\n"+c.library+"\nend")
			u.replace("bareScript.sml", call, c.reading)
			for _, step := range []struct{ data, says string }{{"3\n", "replace cheat"}, {"4\n", "cap_three: false"}} {
				u.write(c.file, step.data)
				must(t, os.Chtimes(u.path(c.file), time.Time{}, time.Unix(9, 0))) // as a copy may keep it
				u.run("fill", "--time", ample, "bareScript.sml").says(step.says)
			}
			u.run("fill", "--write", "--time", ample, "bareScript.sml").exits(1)
			u.has("bareScript.sml", "cheat")
		})
	}
}

func TestALibrarysVariableCounts(t *testing.T) {
	u := withHOL(t).copyCase("stale/datafile")
	u.write("dataLib.sml", `structure dataLib = struct
fun number _ = valOf (Int.fromString (valOf (OS.Process.getEnv "CAP"))) end`)
	u.env = append(u.env, "CAP=3")
	u.run("fill", "--time", ample, "bareScript.sml").ok().says("replace cheat")
	u.env = append(u.env, "CAP=4")
	u.run("fill", "--time", ample, "bareScript.sml").exits(1).says("cap_three: false")
}

func TestOtherFilesLeaveAScriptWarm(t *testing.T) {
	u := withHOL(t).copyCase("stale/datafile")
	u.run("goal", "bareScript.sml:15").ok()
	before := u.status().Checkpoints
	u.write("notes.txt", "to do")
	u.write("otherScript.sml", "Theory other\n")
	u.write("LIMIT", u.read("LIMIT"))
	u.run("goal", "bareScript.sml:15").ok()
	if len(before) == 0 || len(u.glob(before[0].File)) == 0 {
		t.Errorf("the checkpoints %v are gone", before)
	}
}

func TestNothingIsWrittenAfterTheWorldHasChanged(t *testing.T) {
	u := withHOL(t).copyCase("stale/datafile")
	// The script says when it has read the data, and waits for the test to change that.
	u.replace("bareScript.sml", "val _ = OS.Process.sleep", `val _ = OS.Process.system "touch `+u.path("../read")+
		`; while grep -q 3 `+u.path("LIMIT")+`; do sleep 0.1; done";`+"\nval _ = OS.Process.sleep")
	wait := u.start(u.command(binary, "fill", "--write", "--time", ample, "bareScript.sml"))
	eventually(t, "the data is read", func() bool { return len(u.glob("../read")) > 0 })
	u.write("LIMIT", "20\n")
	wait().exits(1).says("LIMIT has changed")
	u.has("bareScript.sml", "cheat")
}

func TestAMendedAncestorLosesItsCounterexample(t *testing.T) {
	u := withHOL(t).copyCase("stale/mended")
	path := u.path("useScript.sml")
	for _, verdict := range []string{"false for n = 0", "proof found"} {
		u.holmake("baseTheory.uo").ok()
		e := u.editor("--time", ample)
		e.Set(path, u.read(path))
		e.Marks(path, verdict)
		e.quit()
		u.write("baseScript.sml", strings.Replace(u.read("baseScript.sml"), "n + n + 1", "n + n", 1))
	}
}

func TestAChangedLibraryLosesItsCounterexample(t *testing.T) {
	u := withHOL(t).copyCase("stale/library")
	u.run("make", "--time", ample).ok().says("cap_small: false for n = 3")
	u.replace("configLib.sml", "3", "2")
	u.run("make", "--time", ample).ok().says("cap_small: replace cheat").never("false")
}

func TestRecordsFollowABuildThatWasNotRecorded(t *testing.T) {
	u := withHOL(t).copyCase("stale/library")
	u.write("baseScript.sml", u.read("baseScript.sml")+theorem("cap_zero", "cap 0 = 0", "rw [cap_def]"))
	u.replace("configLib.sml", "3", "2")
	u.run("make", "--attempt", "none").ok()
	u.replace("configLib.sml", "2", "7")
	u.holmake().ok()
	// The tests compute with the definition in the records, by which the statement would be true.
	u.run("fill", "--time", "5s", "useScript.sml").exits(1).says("cap_small: false for n = 3")
	u.run("show", "base").ok().says("cap_def")
	u.run("learn", "base").ok().says("recorded 1 proof")
	u.run("learn", "base").ok().never("recorded 1 proof")
}

func TestOlderRecordsNeverReplaceNewer(t *testing.T) {
	u := withHOL(t).withDefaults().copyCase("stale/overtaken")
	// A worker runs in a copy of the folder, so the files that time this one are outside it.
	hold, holding := u.path("../HOLD"), u.path("../HOLDING")
	u.replace("baseScript.sml", `"HOLD"`, `"`+hold+`"`)
	u.replace("baseScript.sml", "val _ = while", `val _ = TextIO.openOut "`+holding+`";`+"\nval _ = while")
	u.holmake("baseTheory.uo").ok()
	must(t, os.Remove(holding))
	u.write(hold, "")
	u.run("fill", "--time", ample, "useScript.sml").ok().says("in the background")
	eventually(t, "the old text is being learned", func() bool { return len(u.glob(holding)) > 0 })
	u.replace("baseScript.sml", "old_name", "new_name")
	u.replace("baseScript.sml", hold+`", []`, hold+`-not", []`)
	u.run("make", "--attempt", "none", "--", "baseTheory.uo").ok()
	must(t, os.Remove(hold))
	eventually(t, "the learning goes on to another", func() bool { return len(u.stats()) > 1 })
	u.run("show", "base").ok().says("new_name").never("old_name")
}
