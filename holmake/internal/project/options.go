package project

import (
	"fmt"
	"slices"
	"strings"
)

// arity says whether an option takes a value.
type arity int

const (
	noValue       arity = iota
	needsValue          // attached to it, or else the next argument
	optionalValue       // attached to it, or none
)

// effect says what becomes of an option of the user's when tacticd runs Holmake by itself.
type effect int

const (
	passed  effect = iota // it may bear on how a script is run
	ignored               // it cleans, logs, reports or skips proofs, which nobody has asked for again
	idles                 // Holmake acts on it and exits, with nothing built
	moves                 // to another folder
	roots                 // the targets are folders
)

type option struct {
	long   string
	short  string
	arity  arity
	effect effect
}

// releaseOptions are the options of every version of Holmake.
var releaseOptions = []option{
	{short: "I", arity: needsValue},
	{short: "r"},
	{long: "dbg", short: "d", arity: optionalValue},
	{long: "fast", effect: ignored},
	{long: "help", short: "h", effect: idles},
	{long: "holdir", arity: needsValue},
	{long: "holmakefile", arity: needsValue},
	{long: "holstate", arity: needsValue},
	{long: "interactive", short: "i"},
	{long: "jobs", short: "j", arity: needsValue},
	{long: "json", effect: ignored}, // given targets, Holmake builds them all the same
	{long: "keep-going", short: "k"},
	{long: "logging", effect: ignored},
	{long: "mt", arity: optionalValue},
	{long: "no_action", short: "n", effect: idles},
	{long: "no_hmakefile"},
	{long: "no_overlay"},
	{long: "no_preexecs"},
	{long: "no_prereqs"},
	{long: "nolmbc"},
	{long: "noqof"},
	{long: "ot", arity: needsValue},
	{long: "poly", arity: needsValue},
	{long: "poly_not_hol"},
	{long: "polymllibdir", arity: needsValue},
	{long: "qof"},
	{long: "quiet", short: "q"},
	{long: "rebuild_deps", effect: ignored},
	{long: "recursive-build"},
	{long: "recursive-clean", effect: ignored},
	{long: "relocbuild"},
	{long: "time_limit", short: "t", arity: needsValue},
	{long: "verbose", short: "v"},
}

// developOptions differ in more than their number: they make some abbreviations ambiguous, and
// --rebuild, which on the release is short for --rebuild_deps, takes a value.
var developOptions = append(slices.Clip(releaseOptions), []option{
	{long: "cache-dir", arity: needsValue},
	{long: "cachekey", arity: needsValue, effect: idles},
	{long: "directory", short: "C", arity: needsValue, effect: moves},
	{long: "dirs", effect: roots},
	{long: "force-lastmaker"},
	{long: "heap-size", arity: needsValue},
	{long: "no-cache"},
	{long: "no-project"},
	{long: "rebuild", arity: needsValue},
	{long: "thmsrc", arity: needsValue},
	{long: "use-cache"},
}...)

// given is an option on a command line.
type given struct {
	option
	value    string
	hasValue bool
}

// words spells the option in full, so that it takes no word that follows, and leaves none over.
func (g given) words() []string {
	switch {
	case g.short != "" && g.arity == needsValue && strings.HasPrefix(g.value, "-"):
		return []string{"-" + g.short + g.value} // by itself it might pass for an option of Poly/ML's
	case g.short != "" && g.arity == needsValue:
		return []string{"-" + g.short, g.value}
	case g.long == "":
		return []string{"-" + g.short}
	case g.hasValue:
		return []string{"--" + g.long + "=" + g.value}
	}
	return []string{"--" + g.long}
}

// commandLine is some arguments as Holmake reads them.
type commandLine struct {
	options []given
	others  []string // variables and targets
	err     error    // the first argument that a known version of Holmake rejects
}

// readCommandLine goes on after an error, since a later Holmake may have more options.
func readCommandLine(known []option, args []string) (line commandLine) {
	args = withoutRuntimeOptions(args)
	for len(args) > 0 {
		word, rest := args[0], args[1:]
		var found given
		var err error
		switch {
		case word == "--":
			line.others = append(line.others, rest...)
			return line
		case strings.HasPrefix(word, "--"):
			found, err = readLong(known, word)
		case strings.HasPrefix(word, "-"):
			found, rest, err = readShort(known, word, rest)
		default:
			line.others = append(line.others, word)
			args = rest
			continue
		}
		if err == nil && found.arity == needsValue && !found.hasValue {
			if len(rest) == 0 {
				err = fmt.Errorf("the option %s of Holmake needs a value", word)
			} else {
				found.value, found.hasValue, rest = rest[0], true, rest[1:]
			}
		}
		if err == nil {
			line.options = append(line.options, found)
		} else if line.err == nil {
			line.err = err
		}
		args = rest
	}
	return line
}

// readLong takes a name in full, or else the only one that begins so.
func readLong(known []option, word string) (found given, err error) {
	var name string
	name, found.value, found.hasValue = strings.Cut(strings.TrimPrefix(word, "--"), "=")
	var matches []option
	for _, o := range known {
		if o.long == "" || !strings.HasPrefix(o.long, name) {
			continue
		}
		if o.long == name {
			matches = []option{o}
			break
		}
		matches = append(matches, o)
	}
	switch {
	case len(matches) == 0:
		return found, fmt.Errorf("no option of Holmake is called --%s", name)
	case len(matches) > 1:
		return found, fmt.Errorf("several options of Holmake begin with --%s", name)
	case found.hasValue && matches[0].arity == noValue:
		return found, fmt.Errorf("the option --%s of Holmake takes no value", matches[0].long)
	}
	found.option = matches[0]
	return found, nil
}

// readShort takes the first letter of a bundle. The others are its value, or else are put back.
func readShort(known []option, word string, args []string) (found given, rest []string, err error) {
	i := slices.IndexFunc(known, func(o option) bool {
		return o.short != "" && strings.HasPrefix(word, "-"+o.short)
	})
	if i < 0 {
		return found, args, fmt.Errorf("no option of Holmake is called %s", word)
	}
	found.option = known[i]
	switch attached := strings.TrimPrefix(word, "-"+found.short); {
	case attached == "":
	case found.arity == noValue:
		args = append([]string{"-" + attached}, args...)
	default:
		found.value, found.hasValue = attached, true
	}
	return found, args, nil
}

// runtimeOptions are those with a value that Poly/ML takes for itself, wherever they stand, before
// Holmake sees its arguments. Whatever follows the name in the same word is the value.
var runtimeOptions = []string{
	"-H", "--minheap", "--maxheap", "--gcpercent", "--stackspace", "--gcthreads", "--debug", "--logfile",
}

func withoutRuntimeOptions(args []string) (rest []string) {
	for i := 0; i < len(args); i++ {
		begins := func(name string) bool { return strings.HasPrefix(args[i], name) }
		switch {
		case slices.Contains(runtimeOptions, args[i]):
			i++
		case !slices.ContainsFunc(runtimeOptions, begins) && !begins("--exportstats"):
			rest = append(rest, args[i])
		}
	}
	return rest
}
