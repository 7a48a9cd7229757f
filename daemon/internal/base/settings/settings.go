// Package settings reads the user's and the project's settings files.
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/BurntSushi/toml"
	"github.com/rs/zerolog"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"tacticd/holmake"
	"tacticd/plugins/host"
	"tacticd/prover"
	"tacticd/recorder"
)

// ProjectFile is the name of a project's settings file, in a script's folder or above.
const ProjectFile = "tacticd.toml"

// Settings are the values in force.
type Settings struct {
	Predictor string        `toml:"predictor"`
	Strategy  string        `toml:"strategy"`
	Time      time.Duration `toml:"time"`   // for one search
	Budget    time.Duration `toml:"budget"` // for the searches of one script after a build
	Idle      time.Duration `toml:"idle"`   // before the daemon exits
	BuildTool string        `toml:"build_tool"`
	LogLevel  string        `toml:"log_level"`
	AutoLearn bool          `toml:"auto_learn"` // the ancestors that a search lacks

	// A proof of a script that goes past one of these counts as failing.
	ProofTime   time.Duration `toml:"proof_time"`
	ProofMemory Size          `toml:"proof_memory"`

	WorkerMemory   Size          `toml:"worker_memory"`
	WorkerIdle     time.Duration `toml:"worker_idle"`
	CheckpointDisk Size          `toml:"checkpoint_disk"`

	Ensembles  map[string][]string        `toml:"ensembles"`
	Strategies map[string]prover.Strategy `toml:"-"`
}

// Defaults returns the settings in force without a file.
func Defaults() Settings {
	return Settings{
		Predictor:      host.Default,
		Strategy:       prover.DefaultStrategy,
		Time:           5 * time.Second,
		Budget:         30 * time.Second,
		Idle:           time.Hour,
		BuildTool:      "auto",
		LogLevel:       "info",
		AutoLearn:      true,
		ProofTime:      30 * time.Second,
		ProofMemory:    1 << 30,
		WorkerMemory:   4 << 30,
		WorkerIdle:     15 * time.Minute,
		CheckpointDisk: 2 << 30,
		Strategies:     prover.Strategies(),
		Ensembles:      map[string][]string{"ensemble": host.Shipped()},
	}
}

// Load reads the user's file, if there is one.
func Load(path string) (Settings, error) { return Defaults().overlay(path, false) }

// LoadFor reads the user's file, and then that of the project that a folder belongs to.
func LoadFor(path, folder string) (Settings, error) {
	user, err := Load(path)
	if err != nil {
		return user, err
	}
	return user.For(folder)
}

// For adds the settings of the project that a folder belongs to.
func (s Settings) For(folder string) (Settings, error) {
	for ; ; folder = filepath.Dir(folder) {
		if path := filepath.Join(folder, ProjectFile); exists(path) {
			return s.overlay(path, true)
		}
		if folder == filepath.Dir(folder) {
			return s, nil
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// read returns a file as UTF-8 with plain line ends, however an editor saved it.
func read(path string) (string, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	fallback := transform.Transformer(transform.Nop)
	if !utf8.Valid(data) {
		fallback = charmap.ISO8859_1.NewDecoder()
	}
	data, _, err = transform.Bytes(unicode.BOMOverride(fallback), data)
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), err
}

func (s Settings) overlay(path string, project bool) (Settings, error) {
	text, err := read(path)
	if err != nil {
		return s, err
	}
	file := struct {
		Settings
		Defined map[string]toml.Primitive `toml:"strategies"`
	}{Settings: s}
	file.Ensembles = maps.Clone(s.Ensembles)
	file.Strategies = maps.Clone(s.Strategies)
	meta, err := toml.Decode(text, &file)
	if err == nil {
		err = file.define(meta, file.Defined)
	}
	if parse, ok := errors.AsType[toml.ParseError](err); ok {
		return s, fmt.Errorf("%s:%d: %s", path, parse.Position.Line, parse.Message)
	}
	if err == nil {
		err = file.check(meta)
	}
	if err == nil && project {
		err = file.checkProject(s)
	}
	if bad, ok := errors.AsType[badSetting](err); ok {
		return s, fmt.Errorf("%s:%d: %w", path, lineOf(text, bad.key), err)
	}
	if err != nil {
		return s, fmt.Errorf("%s: %w", path, err)
	}
	return file.Settings, nil
}

type badSetting struct{ key, message string }

func (b badSetting) Error() string { return b.message }

func lineOf(text, key string) int {
	pattern := regexp.MustCompile(`(?m)^[ \t]*(\[[\w.]*)?"?` + regexp.QuoteMeta(key) + `\b`)
	at := pattern.FindStringIndex(text)
	if at == nil {
		return 1
	}
	return 1 + strings.Count(text[:at[0]], "\n")
}

// define adds the user's strategies, each a shipped or earlier one with some settings changed.
func (s *Settings) define(meta toml.MetaData, defined map[string]toml.Primitive) error {
	for _, key := range meta.Keys() {
		if len(key) != 2 || key[0] != "strategies" {
			continue
		}
		name := key[1]
		var head struct{ Base string }
		if err := meta.PrimitiveDecode(defined[name], &head); err != nil {
			return err
		}
		if _, shipped := prover.Strategies()[name]; shipped {
			return badSetting{name, "strategy " + name + " ships with tacticd: give yours another name"}
		}
		strategy, ok := s.Strategies[cmp.Or(head.Base, "nh")]
		if !ok {
			return badSetting{name, fmt.Sprintf("strategy %s: unknown base %q", name, head.Base)}
		}
		strategy.Without = slices.Clone(strategy.Without)
		if err := meta.PrimitiveDecode(defined[name], &strategy); err != nil {
			return err
		}
		if err := strategy.Check(recorder.ClassNames); err != nil {
			return badSetting{name, fmt.Sprintf("strategy %s: %v", name, err)}
		}
		s.Strategies[name] = strategy
	}
	return nil
}

func (s *Settings) check(meta toml.MetaData) error {
	if unknown := meta.Undecoded(); len(unknown) > 0 {
		key := unknown[0]
		return badSetting{key[len(key)-1], fmt.Sprintf("unknown setting %s", key)}
	}
	for key, value := range map[string]time.Duration{
		"time":        s.Time,
		"budget":      s.Budget,
		"idle":        s.Idle,
		"proof_time":  s.ProofTime,
		"worker_idle": s.WorkerIdle,
	} {
		if value < time.Millisecond {
			return badSetting{key, key + ` must be a time such as "5s"`}
		}
	}
	if !slices.Contains([]string{"auto", "holmake", "holbuild"}, s.BuildTool) {
		return badSetting{"build_tool", `build_tool must be "auto", "holmake" or "holbuild"`}
	}
	if _, err := zerolog.ParseLevel(s.LogLevel); err != nil {
		return badSetting{"log_level", "log_level must be one of trace, debug, info, warn and error"}
	}
	if _, err := s.Lookup(s.Strategy); err != nil {
		return badSetting{"strategy", err.Error()}
	}
	return nil
}

// checkProject keeps a file that came with someone's repository from naming a
// program. It compares values, since TOML's keys are matched in any case.
func (s *Settings) checkProject(user Settings) error {
	const refusal = "a project may choose among installed predictors, but not name a program"
	for key, changed := range map[string]bool{
		"idle":            s.Idle != user.Idle,
		"log_level":       s.LogLevel != user.LogLevel,
		"worker_memory":   s.WorkerMemory != user.WorkerMemory,
		"worker_idle":     s.WorkerIdle != user.WorkerIdle,
		"checkpoint_disk": s.CheckpointDisk != user.CheckpointDisk,
	} {
		if changed {
			return badSetting{key, key + " belongs in the user's settings, not a project's"}
		}
	}
	if s.Predictor != user.Predictor && IsPath(s.Predictor) {
		return badSetting{"predictor", refusal}
	}
	for name, members := range s.Ensembles {
		if !slices.Equal(members, user.Ensembles[name]) && slices.ContainsFunc(members, IsPath) {
			return badSetting{name, refusal}
		}
	}
	return nil
}

// IsPath tells a predictor's path from its name.
func IsPath(predictor string) bool { return strings.ContainsRune(predictor, '/') }

// Lookup finds a strategy.
func (s Settings) Lookup(name string) (prover.Strategy, error) {
	strategy, ok := s.Strategies[name]
	if !ok {
		return strategy, fmt.Errorf("unknown strategy %q: there are %s", name,
			strings.Join(slices.Sorted(maps.Keys(s.Strategies)), ", "))
	}
	return strategy, nil
}

var predictorLine = regexp.MustCompile(`(?m)^[ \t]*predictor[ \t]*=.*$`)

// SetPredictor changes that one setting in the user's file.
func SetPredictor(path, predictor string) error {
	text, err := read(path)
	if err != nil {
		return err
	}
	line, err := toml.Marshal(map[string]string{"predictor": predictor})
	if err != nil {
		return err
	}
	top, _, _ := strings.Cut("\n"+text, "\n[")
	if at := predictorLine.FindStringIndex(text); at != nil && at[0] < len(top) {
		text = text[:at[0]] + strings.TrimSpace(string(line)) + text[at[1]:]
	} else {
		text = string(line) + text
	}
	return holmake.WriteFile(holmake.Canonical(path), []byte(text), 0o600)
}
