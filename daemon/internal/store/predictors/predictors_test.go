package predictors_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/settings"
	"tacticd/daemon/internal/daemontest"
	"tacticd/plugins/host"
)

func TestMain(m *testing.M) { daemontest.Main(m) }

func TestResolve(t *testing.T) {
	l := daemontest.New(t)
	for name, mode := range map[string]os.FileMode{"mine.py": 0o700, "notes": 0o600, "old~": 0o700} {
		l.Must(os.Chmod(l.Write(filepath.Join(l.Paths.Plugins(), name), ""), mode))
	}
	in := settings.Defaults()
	in.Ensembles = map[string][]string{
		"pair":  {"knn", "mine"},
		"twice": {"pair", "pair"},
		"a":     {"b"},
		"b":     {"a"},
	}
	for _, name := range []string{"knn", "mine", "plugins/mine.py", "pair", "twice"} {
		spec, err := l.Predictors.Resolve(in, name)
		if err != nil || len(spec.Command)+len(spec.Members) == 0 {
			t.Errorf("%s gives %+v, %v", name, spec, err)
		}
	}
	for name, reason := range map[string]string{
		"notes": "unknown", "old~": "unknown", "plugins/notes": "not an executable", "a": "contains itself",
	} {
		_, err := l.Predictors.Resolve(in, name)
		l.Fails(err, reason)
	}
}

func TestFlagsGoBeforeSettings(t *testing.T) {
	l := daemontest.New(t)
	l.Write(l.Paths.Settings(), "time = '7s'\nstrategy = 'd0'")
	l.Write("tacticd.toml", "strategy = 'd1'\npredictor = 'bayes'")
	for want, flags := range map[string]api.Search{
		"bayes d1 7s;":             {},
		"bayes nh 1s;bayes sh 1s;": {Strategy: "nh,sh", Time: time.Second},
		"knn d1 7s;forest d1 7s;":  {Predictor: "knn,forest"},
	} {
		options, err := l.Predictors.Options(api.Request{Search: flags}, l.Folder, l.Emit)
		got := ""
		for _, o := range options {
			got += fmt.Sprintf("%s %s %v;", o.Predictor().Name, o.Name, o.Time)
		}
		if err != nil || got != want {
			t.Errorf("%+v gives %q, want %q (%v)", flags, got, want, err)
		}
	}
}

func TestAPredictorThatGoesIsReplaced(t *testing.T) {
	l := daemontest.New(t)
	options, err := l.Predictors.Options(l.Request(), l.Folder, l.Emit)
	l.Must(err)
	l.Write("tacticd.toml", "predictor = 'gone'")
	if name := options[0].Predictor().Name; name != host.Default || daemontest.Said(l.Take()) == "" {
		t.Errorf("%s serves, or there is no warning", name)
	}
}

// Of four calls, only the one that repeats an earlier one can be foreseen.
func TestOfflineSeesNoFuture(t *testing.T) {
	l := daemontest.New(t)
	l.Learned("aScript.sml", "x", "y", "x")
	l.Learned("strangerScript.sml", "y")
	request := l.Request()
	request.Search.Predictor = "knn"
	l.Must(l.Predictors.Offline(t.Context(), request, l.Emit))
	got := daemontest.Pick[api.Accuracy](l.Take())
	if len(got) != 1 || got[0].Calls != 4 || got[0].Top1 != 0.25 || got[0].MRR != 0.25 {
		t.Errorf("got %+v", got)
	}
}
