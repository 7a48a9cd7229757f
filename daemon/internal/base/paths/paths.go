// Package paths says where tacticd keeps things.
package paths

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"syscall"

	"tacticd/daemon/internal/base/settings"
	"tacticd/holmake"
)

// Paths are those for one user and one installation of HOL4.
type Paths struct {
	Install *holmake.Install // nil if there is none
	NoHOL   error            // why there is none

	// Project is the top of one that pins its own HOL4, and so has a store and a daemon to itself.
	Project string
	Reason  string // for the choice of the build tool

	data    string // holds the states
	Config  string // the user's settings and predictors
	State   string // the store and the log, for this installation
	Runtime string // the socket and the hook
	// Env, added to any environment, makes Find give these paths again.
	Env []string
}

// projectVariable tells a daemon which project it serves, or with noProject that it serves Holmake.
const projectVariable, noProject = "TACTICD_PROJECT", "-"

// Find reads the environment, for a command in the working folder. It makes no folder.
func Find() (*Paths, error) { return FindFor(".") }

// FindFor is Find for the work on some other folder.
func FindFor(folder string) (*Paths, error) {
	p := &Paths{}
	var root string
	if home := os.Getenv("TACTICD_HOME"); home != "" {
		root = resolved(home)
		p.Config = root
		p.Env = []string{"TACTICD_HOME=" + root}
	} else {
		config, configErr := xdg("XDG_CONFIG_HOME", ".config")
		data, dataErr := xdg("XDG_DATA_HOME", ".local/share")
		if err := errors.Join(configErr, dataErr); err != nil {
			return nil, fmt.Errorf("set TACTICD_HOME to a folder for tacticd's state: %w", err)
		}
		root = filepath.Join(data, "tacticd")
		p.Config = filepath.Join(config, "tacticd")
		p.Env = []string{"TACTICD_HOME=", "XDG_CONFIG_HOME=" + config, "XDG_DATA_HOME=" + data}
	}
	if p.Project = os.Getenv(projectVariable); p.Project == noProject {
		p.Project = ""
	} else if p.Project == "" {
		in, _ := settings.LoadFor(p.Settings(), holmake.Canonical(folder)) // the command reports a bad file
		p.Project, p.Reason = holmake.Choose(folder, in.BuildTool)
	}
	if p.data = root; p.Project == "" {
		p.Install, p.NoHOL = holmake.Find()
	} else {
		p.Install, p.NoHOL = holmake.Pinned(p.Project, p.Builds())
	}
	p.settle(root)
	return p, nil
}

// Builds returns the folder in which a project that pins its HOL4 is built for tacticd.
func (p *Paths) Builds() string { return filepath.Join(p.data, "hol-"+digest(p.Project), "builds") }

// In returns the paths for the same HOL4 with another TACTICD_HOME.
func (p *Paths) In(home string) *Paths {
	other := &Paths{Install: p.Install, NoHOL: p.NoHOL, Config: home}
	other.Env = []string{"TACTICD_HOME=" + home}
	other.settle(home)
	return other
}

func (p *Paths) settle(root string) {
	p.State = filepath.Join(root, "hol-none")
	p.Env = append(p.Env, projectVariable+"="+cmp.Or(p.Project, noProject))
	if p.Project != "" {
		p.State = filepath.Dir(p.Builds()) // whichever HOL4 it pins
	} else if p.Install != nil {
		p.State = filepath.Join(root, "hol-"+digest(p.Install.Dir))
		p.Env = append(p.Env, "HOLDIR="+p.Install.Dir)
	} else if stores, _ := filepath.Glob(filepath.Join(root, "hol-*")); len(stores) == 1 {
		p.State = stores[0] // what needs no HOL4 can go on with the only store there is
	}
	p.Runtime = p.State
	if len(p.Socket()) > maxSocket || !plainPath.MatchString(p.State) {
		p.Runtime = p.spare()
	}
}

// maxSocket is a little under the 104 bytes that macOS allows the path of a socket.
const maxSocket = 100

// plainPath matches what a shell leaves alone. Holmake pastes the hook's path into its commands.
var plainPath = regexp.MustCompile(`^[\w./+-]+$`)

// resolved is like holmake.Canonical, but gives the same before and after the folder is made.
func resolved(path string) string {
	path = holmake.Canonical(path)
	if _, err := os.Lstat(path); err == nil || path == filepath.Dir(path) {
		return path
	}
	return filepath.Join(resolved(filepath.Dir(path)), filepath.Base(path))
}

func xdg(variable, fallback string) (string, error) {
	if folder := os.Getenv(variable); filepath.IsAbs(folder) {
		return folder, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, fallback), err
}

func digest(text string) string {
	const digits = 12 // enough to tell one user's folders apart, and short enough for a socket
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))[:digits]
}

func (p *Paths) spare() string {
	return fmt.Sprintf("/tmp/tacticd-%d/%s", os.Getuid(), digest(p.State))
}

// Prepare makes the folders, for this user alone.
func (p *Paths) Prepare() error {
	folders := []string{p.State}
	if p.Runtime != p.State {
		folders = append(folders, filepath.Dir(p.Runtime), p.Runtime)
	}
	for _, folder := range folders {
		if err := makePrivate(folder); err != nil {
			return err
		}
	}
	return nil
}

func makePrivate(folder string) error {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return fmt.Errorf("%w: set TACTICD_HOME to a folder that can be written", err)
	}
	info, err := os.Lstat(folder)
	if err != nil {
		return err
	}
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !info.IsDir() || !ok || int(stat.Uid) != os.Getuid() {
		return fmt.Errorf("%s is not a folder of your own: remove it, or set TACTICD_HOME", folder)
	}
	if info.Mode().Perm()&0o077 != 0 {
		return os.Chmod(folder, 0o700)
	}
	return nil
}

// Socket returns the daemon's socket.
func (p *Paths) Socket() string { return filepath.Join(p.Runtime, "socket") }

// Lock returns the file that the running daemon holds locked, with its process number in it.
func (p *Paths) Lock() string { return filepath.Join(p.State, "daemon.lock") }

// Log returns the daemon's log.
func (p *Paths) Log() string { return filepath.Join(p.State, "daemon.log") }

// Store returns Badger's folder.
func (p *Paths) Store() string { return filepath.Join(p.State, "store") }

// Outcomes returns the file that remembers searches at cheats.
func (p *Paths) Outcomes() string { return filepath.Join(p.State, "outcomes") }

// Shadows holds the copies of projects in which scripts are worked on whose ancestors do not build.
func (p *Paths) Shadows() string { return filepath.Join(p.State, "shadows") }

// SelfTest returns the file that keeps the verdict on the installation of HOL4.
func (p *Paths) SelfTest() string { return filepath.Join(p.State, "selftest") }

// Scratch returns the folder that replays work in.
func (p *Paths) Scratch() string { return filepath.Join(p.Runtime, "scratch") }

// Settings returns the user's settings file.
func (p *Paths) Settings() string { return filepath.Join(p.Config, "settings.toml") }

// Plugins returns the folder of the user's predictors.
func (p *Paths) Plugins() string { return filepath.Join(p.Config, "plugins") }

// Hook returns the hook that connects HOL4 to the daemon of these paths.
func (p *Paths) Hook() holmake.Hook {
	binary, _ := os.Executable() // without it the hook still finds a daemon that is running
	start := []string{binary, "daemon", "--detach"}
	for _, variable := range p.Env {
		start = append(start, "--env", variable)
	}
	hook := holmake.Hook{Folder: p.Runtime, Socket: p.Socket(), Start: start}
	if p.Install != nil {
		hook.HOLDir = p.Install.Dir
	}
	return hook
}

// ShelteredHook is like Hook, for an environment that outlives a command. Holmake is told of a
// file outside tacticd's folder, if possible in one that is kept across restarts of the machine.
func (p *Paths) ShelteredHook() holmake.Hook {
	hook := p.Hook()
	for _, shared := range []string{"/var/tmp", "/tmp"} {
		folder := fmt.Sprintf("%s/tacticd-%d", shared, os.Getuid())
		err := makePrivate(folder)
		if err == nil {
			hook.Shelter = folder
			break
		}
	}
	return hook
}

// Absolute returns what a path means to a command that runs in a folder.
func Absolute(folder, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}
