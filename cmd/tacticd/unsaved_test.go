package main

import (
	"strings"
	"testing"
)

// siblings writes a project in which only holproject.toml brings the three folders together.
func (u *user) siblings() *user {
	u.write("holproject.toml", "name = \"SIBLINGS\"\n")
	u.write("low/lowScript.sml", "Theory low\n\nDefinition low_def:\n  low = 3n\nEnd\n")
	u.write("mid/midScript.sml", "Theory mid\nAncestors low\n\nDefinition mid_def:\n  mid = low + 1\nEnd\n")
	return u
}

// sources returns the files outside Holmake's own folders.
func (u *user) sources() map[string]string {
	found := u.files(anyName)
	for name := range found {
		if strings.Contains(name, "/.hol/") {
			delete(found, name)
		}
	}
	return found
}

func TestAnUnsavedAncestorFromASiblingFolder(t *testing.T) {
	u := onDevelop(t).siblings()
	path, unsaved := u.path("top/useScript.sml"), u.path("top/newScript.sml")
	u.write(path, "Theory use\n")
	before := u.sources()
	e := u.in("top").editor("--time", "10s")
	body := "Ancestors low mid\n" + theorem("four", "mid = 4", "simp [mid_def, low_def]") + theorem("t", "mid = 5", "cheat")
	e.Set(path, "Theory use\n"+body)
	e.Marks(path, "false")
	e.Set(unsaved, "Theory new\n"+body)
	e.Marks(unsaved, "false")
	e.quit()
	sameFiles(t, u.sources(), before)
}

func TestAnAncestorThatTheTextDropsIsNotBuilt(t *testing.T) {
	u := withHOL(t)
	path := u.path("useScript.sml")
	u.write("brokenScript.sml", "Theory broken\n\nval _ = nonsense;\n")
	u.write(path, "Theory use\nAncestors broken\n")
	e := u.editor("--time", "10s")
	e.Set(path, "Theory use\n"+theorem("t", "p ==> p", "cheat"))
	e.Marks(path, "proof found")
	e.quit()
}

func TestProveAfterATheoryOfAProject(t *testing.T) {
	u := onDevelop(t).siblings()
	u.replace("mid/midScript.sml", "mid_def:", "mid_def[nocompute]:") // so that a proof has to name it
	u.in("mid").holmake().ok()
	u.in("mid").run("prove", "--with", "mid", "mid = 4").ok().says("mid_def")
	u.replace("low/lowScript.sml", "3n", "4n")
	before := u.sources()
	u.in("mid").run("prove", "--with", "mid", "mid = 5").ok().says("mid_def")
	sameFiles(t, u.sources(), before)
}
