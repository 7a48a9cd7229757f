package predictors

import (
	"context"
	"maps"
	"os"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/base/settings"
	"tacticd/plugins/host"
)

// List lists the predictors that can be chosen.
func (r *Registry) List(_ context.Context, request api.Request, emit api.Sink) error {
	in, err := r.settingsFor(request.Folder)
	if err != nil {
		return err
	}
	sources := r.installed()
	for _, name := range host.Shipped() {
		sources[name] = "ships with tacticd"
	}
	for name, members := range in.Ensembles {
		sources[name] = "ensemble of " + strings.Join(members, ", ")
	}
	if settings.IsPath(in.Predictor) {
		sources[in.Predictor] = "named in the settings"
	}
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		predictor := api.Predictor{Name: name, Source: sources[name], InUse: name == in.Predictor}
		emit(api.Event{Predictor: &predictor})
	}
	return nil
}

// Use makes sure that a predictor starts, and then writes it into the user's settings.
func (r *Registry) Use(_ context.Context, request api.Request, emit api.Sink) error {
	in, err := settings.Load(r.Paths.Settings())
	if err != nil {
		return err
	}
	name := given(request, request.Args[0])
	spec, err := r.Resolve(in, name)
	if err != nil {
		return err
	}
	r.Host.Pardon(spec)
	if _, _, err := r.Host.Serving(spec); err != nil {
		return err
	}
	if err := os.MkdirAll(r.Paths.Config, 0o700); err != nil {
		return err
	}
	if err := settings.SetPredictor(r.Paths.Settings(), name); err != nil {
		return err
	}
	if here, err := r.settingsFor(request.Folder); err == nil && here.Predictor != name {
		emit.Warn("this project's %s chooses %s, which goes before the user's settings",
			settings.ProjectFile, here.Predictor)
	}
	return nil
}

// Check makes a conformance run. The bare name of a program in the command's folder will do.
func (r *Registry) Check(_ context.Context, request api.Request, emit api.Sink) error {
	in, err := r.settingsFor(request.Folder)
	if err != nil {
		return err
	}
	name := given(request, request.Args[0])
	spec, err := r.Resolve(in, name)
	if path := paths.Absolute(request.Folder, name); err != nil && runnable(path) == nil {
		spec, err = r.Resolve(in, path)
	}
	if err != nil {
		return err
	}
	r.Host.Check(spec, func(f host.Finding) {
		emit(api.Event{Check: &api.Check{Name: f.Name, Detail: f.Detail, Failed: f.Failed}})
	})
	return nil
}
