package daemon

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"tacticd/daemon/internal/base/paths"
	"tacticd/holmake"
)

// at returns the client for the work on a file or a folder, which has a HOL4. That may be another than
// the working folder's, since some projects pin their own.
func (c *Client) at(ctx context.Context, path string, sink Sink) (*Client, error) {
	folder := c.folderOf(path)
	p, err := paths.FindFor(folder)
	if err == nil && errors.Is(p.NoHOL, holmake.ErrUnpinned) {
		slow := time.AfterFunc(2*time.Second, func() {
			sink(Event{Note: "waiting for holbuild, which takes some minutes if it has to build the project's HOL4", Waiting: true})
		})
		if err = p.Prepare(); err == nil {
			err = holmake.Pin(ctx, p.Project, p.Builds())
		}
		if slow.Stop(); err == nil {
			p, err = paths.FindFor(folder)
		}
	}
	if err != nil {
		return nil, err
	}
	other := *c
	if p.Project != "" || c.paths.Project != "" {
		other.paths = p
	}
	if other.paths.Install == nil {
		return nil, other.paths.NoHOL
	}
	return &other, nil
}

// folderOf returns a folder, or that of a file.
func (c *Client) folderOf(path string) string {
	path = paths.Absolute(c.folder, path)
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return filepath.Dir(path)
	}
	return path
}

// subject returns the first of some names that is a path, or else the working folder.
func (c *Client) subject(names []string) string {
	for _, name := range names {
		_, err := os.Stat(paths.Absolute(c.folder, name))
		if err == nil || holmake.TheoryOf(name) != "" {
			return name
		}
	}
	return "."
}
