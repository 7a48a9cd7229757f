package holmake

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	assignment = regexp.MustCompile(`(?m)^ *(\w+)[ \t]*(\+?)=(.*)$`)
	reference  = regexp.MustCompile(`\$[({](\w+)[)}]`)
	protection = regexp.MustCompile(`\$\(d?protect +([^()]*)\)`)
)

// variables reads the plain assignments of a folder's Holmakefile. Of its
// conditionals and functions it knows nothing: the first branch and the
// function's argument serve, which is right for the few variables looked at.
func (in *Install) variables(folder string) map[string]string {
	text, _ := os.ReadFile(filepath.Join(folder, "Holmakefile"))
	joined := strings.NewReplacer("\\\r\n", " ", "\\\n", " ", "\r", "").Replace(string(text))
	values := map[string]string{}
	for _, match := range assignment.FindAllStringSubmatch(joined, -1) {
		name := match[1]
		value, _, _ := strings.Cut(match[3], "#")
		value = reference.ReplaceAllStringFunc(value, func(ref string) string {
			name := ref[2 : len(ref)-1]
			if known, ok := values[name]; ok {
				return known
			}
			switch name {
			case "HOLDIR":
				return strings.ReplaceAll(in.Dir, " ", `\ `)
			case hookVariable:
				return ref
			}
			return os.Getenv(name)
		})
		value = strings.TrimSpace(protection.ReplaceAllString(value, "$1"))
		if old, ok := values[name]; !ok || match[2] == "+" {
			values[name] = strings.TrimSpace(old + " " + value)
		}
	}
	return values
}

func words(value string) []string {
	fields := strings.Fields(strings.ReplaceAll(value, `\ `, "\x00"))
	for i, field := range fields {
		fields[i] = strings.ReplaceAll(field, "\x00", " ")
	}
	return fields
}

func within(folder, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}

var noProject = regexp.MustCompile(`(?m)^\s*holmake\s*=\s*false`)

// projectFolders returns the other folders with SML below the holproject.toml that
// a folder belongs to. Holmake's develop version looks in them without being told to.
func projectFolders(folder string) (folders []string) {
	root := folder
	for ; !exists(filepath.Join(root, "holproject.toml")); root = filepath.Dir(root) {
		if root == filepath.Dir(root) {
			return nil
		}
	}
	if text, err := os.ReadFile(filepath.Join(root, "holproject.toml")); err != nil || noProject.Match(text) {
		return nil
	}
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error { // what cannot be read is left out
		if err == nil && entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), ".") {
			return filepath.SkipDir
		}
		if dir := filepath.Dir(path); strings.HasSuffix(path, ".sml") && dir != folder && !slices.Contains(folders, dir) {
			folders = append(folders, dir)
		}
		return nil
	})
	return folders
}

// Folders returns folder and those that its Holmakefile or its project includes, directly or not.
func (in *Install) Folders(folder string) []string {
	folders := append([]string{Canonical(folder)}, projectFolders(Canonical(folder))...)
	for i := 0; i < len(folders); i++ {
		values := in.variables(folders[i])
		for _, include := range words(values["PRE_INCLUDES"] + " " + values["INCLUDES"]) {
			if path := Canonical(within(folders[i], include)); exists(path) && !slices.Contains(folders, path) {
				folders = append(folders, path)
			}
		}
	}
	return folders
}

// bareHeap stands for Poly/ML without any heap of HOL4's.
const bareHeap = ""

// heap returns the heap that the scripts of a folder are built on.
func (in *Install) heap(folder string) string {
	values := in.variables(folder)
	for _, option := range words(values["CLINE_OPTIONS"]) {
		if state, ok := strings.CutPrefix(option, "--holstate="); ok {
			return within(folder, state)
		} else if option == "--poly_not_hol" {
			return bareHeap
		}
	}
	if heap := words(values["HOLHEAP"]); len(heap) == 1 && exists(within(folder, heap[0])) {
		return within(folder, heap[0])
	}
	// HOL4's own build passes the heap for the folders that come before the full one exists.
	heap := bareHeap
	for _, entry := range in.sequence("upto-parallel") {
		switch {
		case entry == "bin/hol":
			return in.path("bin/hol.state")
		case folder == in.path(entry), heap != bareHeap && strings.HasPrefix(folder, in.path(entry)+"/") &&
			!strings.Contains(folder, "more_") && !strings.Contains(folder, "test"):
			return heap
		case entry == "src/proofman":
			heap = in.path("bin/hol.state0")
		}
	}
	return in.path("bin/hol.state")
}

var sequenceMarks = regexp.MustCompile(`^(\[\w+\]|\(\w+\))*`)

func (in *Install) sequence(name string) []string {
	text, _ := os.ReadFile(in.path("tools/sequences/" + name))
	var entries []string
	for line := range strings.Lines(string(text)) {
		line = strings.TrimSpace(line)
		if included, ok := strings.CutPrefix(line, "#include "); ok && filepath.Base(included) != name {
			entries = append(entries, in.sequence(filepath.Base(included))...)
		} else if line != "" && line[0] != '#' {
			entries = append(entries, sequenceMarks.ReplaceAllString(line, ""))
		}
	}
	return entries
}
