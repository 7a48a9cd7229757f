package theories

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/fingerprint"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/store/archive"
	"tacticd/holmake"
	"tacticd/recorder"
)

// installMark stands for HOL4's folder in an export file.
const installMark = "$(HOLDIR)"

// hol4 returns the folder and the version of HOL4, which are empty if there is none.
func (c Commands) hol4() (folder, version string) {
	if install := c.Theories.Install; install != nil {
		return install.Dir, install.Version
	}
	return "", ""
}

// rebase moves the scripts that a theory names from one folder to another, if both are known.
func rebase(t *recorder.Theory, from, to string) {
	if from == "" || to == "" {
		return
	}
	move := func(path string) string {
		if rest, ok := strings.CutPrefix(path, from+"/"); ok {
			return to + "/" + rest
		}
		return path
	}
	t.Script = move(t.Script)
	t.Ancestors = slices.Clone(t.Ancestors) // the store's own header has the same list
	for i, ancestor := range t.Ancestors {
		t.Ancestors[i] = move(ancestor)
	}
}

func fileOf(request api.Request) string { return paths.Absolute(request.Folder, request.Args[0]) }

// Export writes the learned theories to a file that Import reads.
func (c Commands) Export(_ context.Context, request api.Request, emit api.Sink) error {
	headers, err := c.Theories.Learned()
	if err != nil {
		return err
	}
	holdir, version := c.hol4()
	next := func() (*recorder.Theory, error) {
		if len(headers) == 0 {
			return nil, nil
		}
		h := headers[0]
		headers = headers[1:]
		t, err := c.Theories.Archive.Get(h.Key, true)
		emit(api.Event{Header: &h})
		if err == nil {
			rebase(t, holdir, installMark)
			t.World, t.Began = "", time.Time{} // they mean nothing on another machine
		}
		return t, err
	}
	return holmake.StreamFile(fileOf(request), 0o644, func(w io.Writer) error {
		return recorder.Export(w, version, next)
	})
}

// Import adds the theories of a file. It reads that twice, so that a fault in it changes nothing.
func (c Commands) Import(_ context.Context, request api.Request, emit api.Sink) error {
	if err := read(request, func(*recorder.Theory) error { return nil }); err != nil {
		return err
	}
	holdir, _ := c.hol4()
	return read(request, func(t *recorder.Theory) error {
		rebase(t, installMark, holdir)
		text, err := os.ReadFile(t.Script)
		t.Imported = err != nil
		if !t.Imported && archive.Digest(string(text)) != t.Digest {
			emit.Warn("%s is left out: its script here, %s, has another text", t.Name, t.Script)
			return nil
		}
		t.World = fingerprint.Theory(t.Script, time.Now())
		if err := c.Theories.Archive.Put(t); err != nil {
			return err
		}
		emit(api.Event{Header: &t.Header})
		return nil
	})
}

func read(request api.Request, visit func(*recorder.Theory) error) error {
	file, err := os.Open(fileOf(request))
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if _, err := recorder.Import(file, visit); err != nil {
		return fmt.Errorf("%s: %w", request.Args[0], err)
	}
	return nil
}

// Dataset writes each call as a line of JSON, in the order of the build.
func (c Commands) Dataset(_ context.Context, request api.Request, emit api.Sink) error {
	headers, err := c.Theories.Learned()
	if err != nil {
		return err
	}
	archive.InBuildOrder(headers)
	return holmake.StreamFile(fileOf(request), 0o644, func(w io.Writer) error {
		for _, h := range headers {
			t, err := c.Theories.Archive.Get(h.Key, true)
			if err != nil {
				return err
			}
			if err := writeCalls(w, t); err != nil {
				return err
			}
			emit(api.Event{Header: &h})
		}
		return nil
	})
}

func writeCalls(w io.Writer, t *recorder.Theory) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, proof := range t.Proofs {
		for _, call := range proof.Calls {
			row := describe(t, proof, call)
			row.Features = t.Goals[call.Goal].Features
			if err := encoder.Encode(row); err != nil {
				return err
			}
		}
	}
	return nil
}
