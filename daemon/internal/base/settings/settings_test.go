package settings

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const text = "# note\ntime = \"2s\"\n[strategies.mine]\nbase = \"sh\"\nk1 = 0.5\n"
	for _, variant := range []string{
		text, "\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n"), strings.Replace(text, "note", "not\xe9", 1),
		strings.TrimSpace(strings.ReplaceAll(text, " ", "\t")), "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00",
	} {
		s, err := Load(write(t, "settings.toml", variant))
		if mine := s.Strategies["mine"]; err != nil || s.Time != 2*time.Second || mine.K1 != 0.5 || mine.K2 != 0.8 || mine.HammerTheorems != 16 {
			t.Errorf("%q gives %v, %+v, %v", variant, s.Time, mine, err)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"\ntmie = \"1s\"":                    ":2: unknown setting tmie",
		"time = 5":                           `:1: time must be a time such as "5s"`,
		"\n\ntime = ":                        ":3:",
		"strategy = \"nope\"":                `:1: unknown strategy "nope"`,
		"[strategies.a]\nk3 = 1":             ":2: unknown setting strategies.a.k3",
		"[strategies.a]\ncodistance = 6":     ":1: strategy a: codistance must be",
		"[strategies.a]\nwithout = [\"up\"]": `"up" is none of`,
		"[strategies.nh]\nk1 = 0.1":          "ships with tacticd",
	} {
		if _, err := Load(write(t, "settings.toml", text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestAProjectNamesNoProgram(t *testing.T) {
	for text, allowed := range map[string]bool{
		`predictor = "bayes"`: true, `predictor = "./x"`: false, `Predictor = "./x"`: false, "[ensembles]\nknn = [\"/bin/sh\"]": false,
		"[Ensembles]\nknn = [\"/bin/sh\"]": false, `ensembles = {knn = ["/bin/sh"]}`: false, `idle = "1s"`: false,
	} {
		s, err := Defaults().For(filepath.Join(filepath.Dir(write(t, ProjectFile, text)), "below"))
		if (err == nil) != allowed || allowed && s.Predictor != "bayes" {
			t.Errorf("%q gives %q, %v", text, s.Predictor, err)
		}
	}
}
