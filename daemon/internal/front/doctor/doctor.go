// Package doctor checks what the daemon depends on, and names a remedy for each thing that is wrong.
package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/store/predictors"
	"tacticd/daemon/internal/store/theories"
	"tacticd/plugins/host"
	"tacticd/recorder"
)

// Doctor is safe for concurrent use.
type Doctor struct {
	Paths      *paths.Paths
	Theories   *theories.Finder
	Predictors *predictors.Registry
	SelfTest   func(context.Context) error // tries HOL4 afresh
}

// Run makes the checks, those of HOL4 only if there is one. A check that fails is no error.
func (d Doctor) Run(ctx context.Context, request api.Request, emit api.Sink) error {
	report := func(name, detail string, err error, remedy string) {
		check := api.Check{Name: name, Detail: detail}
		if err != nil {
			check = api.Check{Name: name, Detail: err.Error(), Failed: true, Remedy: remedy}
		}
		emit(api.Event{Check: &check})
	}

	file := d.Paths.Settings()
	in, err := settings.LoadFor(file, request.Folder)
	report("settings", file, err, "correct that line; docs/settings.md lists the settings")

	remedy, damage := d.Theories.Archive.Check()
	learned, err := d.Theories.Learned()
	detail := fmt.Sprintf("format %d, %d theories, in %s",
		recorder.Format, len(learned), d.Paths.Store())
	report("store", detail, cmp.Or(damage, err), remedy)

	report("predictor", in.Predictor+" conforms", d.checkPredictor(in),
		`mend it, or run "tacticd plugins use `+host.Default+`"`)

	install := d.Paths.Install
	if install == nil {
		return nil
	}
	report("self-test", "HOL4 takes the runtime, reports a proof and runs tactics", d.SelfTest(ctx),
		"make sure that plain Holmake works here, or use a version of HOL4 that docs/limits.md names")

	if d.Paths.Project != "" { // no hook gets into its builds
		_, err := install.Project(d.Paths.Project, request.Env).Folders(ctx)
		report("project", install.Tool()+" can plan it", err, "mend that, so that plain "+install.Tool()+" works")
	} else {
		hook := d.Paths.Hook()
		report("hook", hook.Path(), hook.Write(), "make its folder writable")
		if warnings := install.Unhooked(install.Folders(request.Folder)); len(warnings) > 0 {
			problem, remedy, _ := strings.Cut(warnings[0], "recorded: ")
			report("Holmakefile", "", errors.New(problem+"recorded"), remedy)
		}
	}

	library := d.Theories.Library
	detail = fmt.Sprintf("all %d theories are learned", len(library))
	report("library", detail, checkLibrary(library, learned), `run "tacticd learn"`)
	return nil
}

// checkPredictor returns the first failure in a conformance run of the chosen predictor.
func (d Doctor) checkPredictor(in settings.Settings) error {
	spec, err := d.Predictors.Resolve(in, in.Predictor)
	if err != nil {
		return err
	}
	d.Predictors.Host.Check(spec, func(f host.Finding) {
		if f.Failed && err == nil {
			err = fmt.Errorf("%s: %s: %s", spec.Name, f.Name, f.Detail)
		}
	})
	return err
}

func checkLibrary(library []string, learned []recorder.Header) error {
	missing := 0
	for _, script := range library {
		if !slices.ContainsFunc(learned, func(h recorder.Header) bool { return h.Script == script }) {
			missing++
		}
	}
	if missing > 0 {
		return fmt.Errorf("%d of the library's %d theories have not been learned", missing, len(library))
	}
	return nil
}
