package paths

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tacticd/holmake"
)

func TestFindAndItsEnvironmentAgree(t *testing.T) {
	for _, c := range []struct{ home, data, config, state string }{
		{"/h", "/d", "/h", "/h/hol-none"},
		{"", "/d", "/u/.config/tacticd", "/d/tacticd/hol-none"},
		{"", "relative", "/u/.config/tacticd", "/u/.local/share/tacticd/hol-none"},
	} {
		t.Setenv("HOLDIR", t.TempDir()) // which holds no HOL4
		t.Setenv("HOME", "/u")
		t.Setenv("XDG_CONFIG_HOME", "")
		t.Setenv("XDG_DATA_HOME", c.data)
		t.Setenv("TACTICD_HOME", c.home)
		for range 2 {
			p, err := Find()
			if err != nil || p.Config != c.config || p.State != c.state || p.NoHOL == nil {
				t.Fatalf("%+v gives %+v, %v", c, p, err)
			}
			t.Setenv("HOME", "/other")
			t.Setenv("TACTICD_HOME", "/other")
			for _, variable := range p.Env {
				name, value, _ := strings.Cut(variable, "=")
				t.Setenv(name, value)
			}
		}
	}
}

func TestTheSocketMovesOutOfAnAwkwardHome(t *testing.T) {
	for home, moves := range map[string]bool{"/h": false, "/a b": true, "/a$b": true, strings.Repeat("/deep", 20): true} {
		p := (&Paths{}).In(home)
		if (p.Runtime != p.State) != moves || len(p.Socket()) > maxSocket ||
			!strings.HasPrefix(p.Store(), home) {
			t.Errorf("%s has the socket %s and the store %s", home, p.Socket(), p.Store())
		}
	}
}

func TestEachHOL4HasItsOwnState(t *testing.T) {
	home := t.TempDir()
	one := (&Paths{Install: &holmake.Install{Dir: "/one"}}).In(home)
	two := (&Paths{Install: &holmake.Install{Dir: "/two"}}).In(home)
	if one.State == two.State || one.Socket() == two.Socket() {
		t.Errorf("they share %s or %s", one.State, one.Socket())
	}
	// Without HOL4, the only store there is will do, but not one of several.
	for made, p := range []*Paths{one, two} {
		err := os.Mkdir(p.State, 0o700)
		got := (&Paths{}).In(home).State
		if err != nil || (got == one.State || got == two.State) != (made == 0) {
			t.Errorf("of %d stores, %s is chosen (%v)", made+1, got, err)
		}
	}
}

func TestPrepareKeepsOthersOut(t *testing.T) {
	state := t.TempDir()
	link := filepath.Join(t.TempDir(), "link")
	err := errors.Join(
		os.Chmod(state, 0o755),
		os.Symlink(state, link),
		(&Paths{State: state, Runtime: state}).Prepare(),
	)
	if info, _ := os.Stat(state); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("mode %v, error %v", info.Mode(), err)
	}
	if (&Paths{State: link, Runtime: link}).Prepare() == nil {
		t.Error("a symbolic link is taken for a folder")
	}
}
