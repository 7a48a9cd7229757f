package main

import (
	"compress/gzip"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func fixture(tb testing.TB, name string) string {
	tb.Helper()
	path, err := filepath.Abs(filepath.Join("testdata/format1", name))
	must(tb, err)
	return path
}

func TestUsageAndMissingHOL(t *testing.T) {
	u := withoutHOL(t)
	for _, args := range [][]string{
		{"nonsense"}, {"make", "--attempt", "some"}, {"eval"}, {"eval", "--out", "x", "--shard", "3/2"}, {"fill", "--budget", "-1s"},
		{"prove", "T", "--strategy", "nope"}, {"prove", "T", "--time", "0s"}, {"plugins"},
	} {
		u.run(args...).exits(2).says("--help")
	}
	for _, args := range [][]string{{"make"}, {"env"}, {"learn"}, {"prove", "T"}, {"fill", "aScript.sml"}, {"fill"}, {"check"}, {"watch"}, {"doctor"}} {
		u.run(args...).exits(1).says("HOL4 was not found", "HOLDIR")
	}
	for _, name := range []string{"bin/Holmake", "bin/hol.state"} {
		u.write("old/"+name, "")
	}
	u.write("old/tools/Holmake/Systeml.sml", "val ML_SYSNAME = \"poly\"\nval version = 14\nval release = \"Kananaskis\"\n")
	u.env = append(u.env, "HOLDIR="+u.path("old"))
	u.run("make").exits(1).says("Kananaskis 14", "not supported", "install Trindemossen 2")
	u.run("version").ok().says("store format 1")
	u.run("completion", "fish").ok().says("complete -c tacticd")
}

func TestRewriteNeedsNoHOL(t *testing.T) {
	u := withoutHOL(t).copyCase("lexical")
	u.run("rewrite", "lexicalScript.sml").ok().says("(Tacticd.step 0 (Induct_on ‘l’))")
	u.run("rewrite", "--list", "lexicalScript.sml").ok().
		says(`{"file":"lexicalScript.sml","line":18,"name":"twice_length","tactics":["Induct_on ‘l’","rw[twice_def]"]}`)
	u.write("badScript.sml", "val x = 1\nval y = (* open\n")
	u.run("rewrite", "--list", "badScript.sml", "lexicalScript.sml").exits(1).says("badScript.sml:2:9: comment is not closed", "halve_def")
}

func TestDemo(t *testing.T) {
	const found = "tallyScript.sml:39: join_assoc\n    Induct >> "
	filled := []string{"gather_items: replace cheat with:", "items_mirror: false for t = ", "Induct >> simp [mirror_def]"}
	t.Run("tape", func(t *testing.T) {
		u := withoutHOL(t)
		lines := strings.Split(strings.TrimSpace(u.run("demo").ok().says(filled...).says(found, "recorded 7 proofs").stdout), "\n")
		for _, line := range []string{lines[0], lines[len(lines)-1]} {
			if !strings.Contains(line, "tape") || !strings.Contains(line, "checked") {
				t.Errorf("does not own up to the tape: %s", line)
			}
		}
	})
	t.Run("live", func(t *testing.T) {
		withHOL(t).run("demo").ok().says(filled...).says("Running live", found).never("tape")
	})
}

func TestOneDaemonForOneStore(t *testing.T) {
	u := withoutHOL(t)
	var waits []func() outcome
	for range 6 {
		waits = append(waits, u.start(u.command(binary, "status", "--json")))
	}
	pids := map[int]bool{}
	for _, wait := range waits {
		pids[jsonLines[daemonStatus](t, wait().ok().stdout)[0].PID] = true
	}
	status := u.status()
	if len(pids) != 1 || status.PredictorPID == status.PID {
		t.Errorf("daemons %v, status %+v", pids, status)
	}
	for _, folder := range []string{u.home, filepath.Dir(status.Socket), filepath.Dir(status.Store)} {
		if info, err := os.Stat(folder); err != nil || info.Mode().Perm() != 0o700 {
			t.Errorf("%s: %v, %v", folder, info, err)
		}
	}
	u.run("daemon").exits(1).says("already running")

	for _, noise := range []string{"\x00\x00\x00\x05junk!", "\x00\xff\xff\xff", "GET / HTTP/1.1\r\n\r\n", "tacticd 1\n\xff\xff\xff"} {
		conn, err := net.Dial("unix", status.Socket)
		must(t, err)
		_, _ = conn.Write([]byte(noise))
		must(t, conn.Close())
	}
	if u.status().PID != status.PID {
		t.Error("nonsense ended the daemon")
	}

	must(t, syscall.Kill(status.PID, syscall.SIGKILL))
	eventually(t, "the predictor dies with the daemon", func() bool { return !alive(status.PredictorPID) })
	if next := u.status(); next.PID == status.PID {
		t.Error("the stale socket kept a new daemon from starting")
	}
}

func TestIdleDaemonExitsAndOlderOneIsReplaced(t *testing.T) {
	u := withoutHOL(t)
	must(t, os.WriteFile(u.path("older"), []byte(u.read(binary)+"\x00"), 0o755))
	var old daemonStatus
	eventually(t, "the copy runs", func() bool { // another test's child may hold it open for a moment
		output, err := u.command(u.path("older"), "status", "--json").Output()
		if err == nil {
			old = jsonLines[daemonStatus](t, string(output))[0]
		}
		return err == nil
	})
	eventually(t, "the older daemon is replaced", func() bool { return u.status().PID != old.PID })
	now := u.status()
	u.write("../home/settings.toml", "idle = \"200ms\"\n")
	eventually(t, "the idle daemon exits", func() bool { return !alive(now.PID) && !alive(now.PredictorPID) && !alive(old.PID) })
}

func TestStoredDataStillOpens(t *testing.T) {
	for _, source := range []string{"store", "examples.tacticd", "../features2/store", "../features2/examples.tacticd"} {
		t.Run(source, func(t *testing.T) {
			u := withoutHOL(t)
			if filepath.Base(source) == "store" {
				must(t, os.CopyFS(filepath.Join(u.home, "hol-none", "store"), os.DirFS(fixture(t, source))))
			} else {
				u.run("import", fixture(t, source)).ok()
			}
			got := u.stats()
			if len(got) != 2 || got[0].Calls != 6 || got[1].Theory != "tally" || got[1].Proofs != 5 || got[1].Portable != 15 {
				t.Errorf("%+v", got)
			}
			want := call{"tally", "join_blank", "rewrite_tac [join_def]", "Rewrite.rewrite_tac [tallyTheory.join_def]", "portable", "join Blank Blank = Blank"}
			equal(t, u.calls("tally.join_blank")[1:2], []call{want})
		})
	}
}

func TestImportedRecordsServeElsewhere(t *testing.T) {
	u := withHOL(t).copyExamples()
	u.run("make", "--attempt", "none", "--", "tallyTheory.uo").ok()
	u.run("export", "../team.tacticd").ok()
	colleague := newUser(t).copyExamples()
	must(t, os.RemoveAll(u.dir))
	colleague.holmake().ok()
	colleague.run("import", u.path("../team.tacticd")).ok()
	colleague.run("eval", "score", "--every", "2", "--strategy", "nh", "--time", "30s", "--out", "rows.jsonl").ok()
	proved(t, colleague.results("rows.jsonl"), "double_distributes")
	if got := colleague.stats(); len(got) != 1 || got[0].File != colleague.path("tallyScript.sml") {
		t.Errorf("%+v", got)
	}
}

func TestNewerOrBrokenDataIsRefused(t *testing.T) {
	u := withoutHOL(t)
	file, err := os.Create(u.path("newer"))
	must(t, err)
	zipped := gzip.NewWriter(file)
	_, err = zipped.Write([]byte(`{"tacticd":"export","format":2}` + "\n"))
	must(t, err)
	must(t, zipped.Close())
	must(t, file.Close())
	u.run("import", "newer").exits(1).says("newer tacticd")
	whole := u.read(fixture(t, "examples.tacticd"))
	u.write("cut", whole[:len(whole)-40])
	u.run("import", "cut").exits(1).says("cut: line")
	equal(t, u.stats(), nil)

	store := u.in(u.status().Store)
	u.run("stop").ok()
	store.write("FORMAT", "2\n")
	before := store.files(anyName)
	u.run("stats").exits(1).says("newer tacticd")
	sameFiles(t, store.files(anyName), before)

	store.write("FORMAT", "1\n")
	store.write("MANIFEST", "nonsense")
	u.run("stats").ok().says("set aside", "tacticd learn")
	if aside := u.glob(store.dir+".damaged-*", "MANIFEST"); len(aside) != 1 || u.read(aside[0]) != "nonsense" {
		t.Errorf("set aside: %v", aside)
	}
}
