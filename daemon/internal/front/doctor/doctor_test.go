package doctor_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/daemontest"
	"tacticd/daemon/internal/front/doctor"
)

func TestMain(m *testing.M) { daemontest.Main(m) }

func TestEachFaultFailsItsOwnCheck(t *testing.T) {
	for want, harm := range map[string]func(*daemontest.Lab, *doctor.Doctor){
		"":          func(*daemontest.Lab, *doctor.Doctor) {},
		"settings":  func(l *daemontest.Lab, _ *doctor.Doctor) { l.Write("tacticd.toml", "tiem = 1") },
		"predictor": func(l *daemontest.Lab, _ *doctor.Doctor) { l.Write("tacticd.toml", "predictor = 'gone'") },
		"library":   func(_ *daemontest.Lab, d *doctor.Doctor) { d.Theories.Library = []string{"/aScript.sml"} },
		"self-test": func(_ *daemontest.Lab, d *doctor.Doctor) {
			d.SelfTest = func(context.Context) error { return errors.New("broken") }
		},
	} {
		l := daemontest.New(t)
		l.Theories.Library = []string{l.Learned("lib/bScript.sml").Script}
		d := doctor.Doctor{Paths: l.Paths, Theories: l.Theories, Predictors: l.Predictors}
		d.SelfTest = func(context.Context) error { return nil }
		harm(l, &d)
		l.Must(d.Run(t.Context(), l.Request(), l.Emit))
		failed := ""
		for _, check := range daemontest.Pick[api.Check](l.Take()) {
			if check.Failed {
				failed += check.Name
			}
			if check.Failed != (check.Remedy != "") {
				t.Errorf("a remedy belongs to a failure, but got %+v", check)
			}
		}
		if failed != want {
			t.Errorf("%q failed, want %q", failed, want)
		}
	}
}

func TestWithoutHOL4(t *testing.T) {
	l := daemontest.New(t)
	l.Paths.Install = nil
	d := doctor.Doctor{Paths: l.Paths, Theories: l.Theories, Predictors: l.Predictors}
	l.Must(d.Run(t.Context(), l.Request(), l.Emit))
	var names []string
	for _, check := range daemontest.Pick[api.Check](l.Take()) {
		names = append(names, check.Name)
	}
	if !slices.Equal(names, []string{"settings", "store", "predictor"}) {
		t.Errorf("the checks are %v", names)
	}
}
