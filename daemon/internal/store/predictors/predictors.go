// Package predictors knows which predictors there are. It resolves their names, joins a command's
// flags and the settings into the options of a search, and measures predictors on the records.
package predictors

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/paths"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/store/theories"
	"tacticd/holmake"
	"tacticd/plugins/host"
	"tacticd/prover"
)

// Registry is safe for concurrent use. It reads the settings afresh for each command, in case an
// event of the file system is late or never comes.
type Registry struct {
	Paths    *paths.Paths
	Host     *host.Host
	Theories *theories.Finder
}

func (r *Registry) settingsFor(folder string) (settings.Settings, error) {
	return settings.LoadFor(r.Paths.Settings(), folder)
}

// Resolve finds out what a predictor's name or path stands for.
func (r *Registry) Resolve(in settings.Settings, name string) (host.Spec, error) {
	return r.resolve(in, name, nil)
}

// resolve is Resolve for a member of some nested ensembles.
func (r *Registry) resolve(in settings.Settings, name string, within []string) (host.Spec, error) {
	if members, ok := in.Ensembles[name]; ok {
		if slices.Contains(within, name) || len(members) == 0 {
			return host.Spec{}, fmt.Errorf("ensemble %s is empty or contains itself", name)
		}
		spec := host.Spec{Name: name}
		for _, member := range members {
			inner, err := r.resolve(in, member, append(within, name))
			if err != nil {
				return spec, err
			}
			spec.Members = append(spec.Members, inner)
		}
		return spec, nil
	}
	if slices.Contains(host.Shipped(), name) {
		return r.Host.ShippedSpec(name), nil
	}
	if settings.IsPath(name) {
		path := paths.Absolute(r.Paths.Config, name)
		return host.Spec{Name: name, Command: []string{path}}, runnable(path)
	}
	if path, ok := r.installed()[name]; ok {
		return host.Spec{Name: name, Command: []string{path}}, nil
	}
	const unknown = `unknown predictor %q: "tacticd plugins list" shows those there are`
	return host.Spec{}, fmt.Errorf(unknown, name)
}

// installed returns the executables in the user's plugin folder, by name.
func (r *Registry) installed() map[string]string {
	found := map[string]string{}
	entries, _ := os.ReadDir(r.Paths.Plugins()) // without the folder there are none
	for _, entry := range entries {
		name := entry.Name()
		path := filepath.Join(r.Paths.Plugins(), name)
		hidden := strings.HasPrefix(name, ".") || strings.HasSuffix(name, "~")
		if !hidden && runnable(path) == nil {
			found[strings.TrimSuffix(name, filepath.Ext(name))] = path
		}
	}
	return found
}

func runnable(path string) error {
	info, err := os.Stat(path)
	if err == nil && (info.IsDir() || info.Mode()&0o111 == 0) {
		return fmt.Errorf("%s is not an executable file", path)
	}
	return err
}

// given makes a predictor on a command line independent of the command's folder.
func given(request api.Request, predictor string) string {
	if settings.IsPath(predictor) {
		return paths.Absolute(request.Folder, predictor)
	}
	return predictor
}

// Keep ends the predictors that some settings do not call for.
func (r *Registry) Keep(in settings.Settings) {
	kept := []host.Spec{r.Host.ShippedSpec(host.Default)}
	if spec, err := r.Resolve(in, in.Predictor); err == nil {
		kept = append(kept, spec)
	}
	r.Host.Keep(kept...)
}

// Serving starts the predictor of some settings, and returns its name and process. If that fails
// it warns, and returns the default one's.
func (r *Registry) Serving(in settings.Settings, emit api.Sink) (name string, pid int, err error) {
	spec, err := r.Resolve(in, in.Predictor)
	if err == nil {
		name, pid, err = r.Host.Serving(spec)
	}
	if err != nil {
		emit.Warn("%v", err)
		return r.Host.Serving(r.Host.ShippedSpec(host.Default))
	}
	return name, pid, nil
}

// Options joins a command's flags with the settings for a folder, for each predictor and each
// strategy that the flags list. Without an error there is at least one.
func (r *Registry) Options(
	request api.Request, folder string, emit api.Sink,
) ([]settings.Search, error) {
	in, err := r.settingsFor(folder)
	if err != nil {
		return nil, err
	}
	flags := request.Search
	var all []settings.Search
	for _, predictor := range listed(request) {
		if _, err := r.Resolve(in, predictor); predictor != "" && err != nil {
			return nil, err
		}
		for name := range strings.SplitSeq(cmp.Or(flags.Strategy, in.Strategy), ",") {
			strategy, err := in.Lookup(name)
			if err == nil && strategy.Engine == prover.HolyHammer {
				_, err = holmake.FindE()
			}
			if err != nil {
				return nil, err
			}
			all = append(all, settings.Search{
				Name:         name,
				Strategy:     strategy,
				Time:         cmp.Or(flags.Time, in.Time),
				AllowCheated: flags.AllowCheated,
				Predictor:    func() host.Spec { return r.current(predictor, folder, in, emit) },
			})
		}
	}
	return all, nil
}

// listed returns the predictors in a command's flag. An empty name stands for the setting.
func listed(request api.Request) []string {
	flag := request.Search.Predictor
	names := []string{flag}
	if runnable(paths.Absolute(request.Folder, flag)) != nil { // a path may have a comma
		names = strings.Split(flag, ",")
	}
	for i, name := range names {
		names[i] = given(request, name)
	}
	return names
}

// current returns the predictor that a flag names, or else that a folder's settings name just now.
func (r *Registry) current(flag, folder string, earlier settings.Settings, emit api.Sink) host.Spec {
	now, err := r.settingsFor(folder)
	if err != nil {
		now = earlier
	}
	spec, err := r.Resolve(now, cmp.Or(flag, now.Predictor))
	if err != nil {
		emit.Warn("%v; %s serves in its place", err, host.Default)
		return r.Host.ShippedSpec(host.Default)
	}
	return spec
}
