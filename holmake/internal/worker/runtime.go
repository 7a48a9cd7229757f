package worker

import (
	"embed"
	"fmt"
	"strings"
)

//go:embed runtime
var runtimeFiles embed.FS

func source(names ...string) string {
	var text strings.Builder
	for _, name := range names {
		data, err := runtimeFiles.ReadFile("runtime/" + name)
		if err != nil {
			panic(err) // the names are constants, and the files are in the binary
		}
		text.Write(data)
	}
	return text.String()
}

// firstOf returns SML that declares the first of some adapters that compiles. Each is one
// declaration. Every script of a build pays for those that fail, so the usual one comes first.
func firstOf(names ...string) string {
	var adapters []string
	for _, name := range names {
		adapters = append(adapters, source(name))
	}
	return "val () = TacticdProbe.choose " + quoteList(adapters) + ";\n"
}

// Role says what a HOL4 process needs the runtime for.
type Role int

// The roles. Each needs the runtime of a recording, and the others more.
const (
	Recording Role = iota
	Searching
	Interactive
)

// Version chooses the adapters for HOL4's reader and its Holmakefiles.
type Version string

// The versions that there are adapters for.
const (
	Release Version = "release"
	Develop Version = "develop"
)

// Runtime returns the SML that a process needs for a role.
func Runtime(version Version, role Role) string {
	text := source("adapter.sig", "adapter_"+string(version)+".sml", "probe.sml") +
		fmt.Sprintf("val () = TacticdHook.compile (if TacticdProbe.passesContexts () then %s else %s);\n",
			Quote(source("tactic_context.sml")), Quote(source("tactic_plain.sml"))) +
		firstOf("flags_references.sml", "flags_values.sml", "flags_named.sml") +
		source("terms.sml", "names.sml", "record.sml", "chunks.sml", "script.sml")
	if role >= Searching {
		text += firstOf("traces_feedback.sml", "traces_flags.sml") +
			source("limit.sml", "trace.sml", "axioms.sml", "serve.sml", "inquire.sml")
	}
	if role == Interactive {
		text += firstOf("ambient_snapshot.sml", "ambient_proof.sml") + source("interactive.sml")
	}
	return text
}

// HookText returns the SML that connects a process to a socket. If nothing listens there, a build
// runs a shell command first, provided that a binary still exists.
func HookText(socket, binary, command string) string {
	const place = `structure TacticdPlace :
sig val socket : string val binary : string val start : string end =
struct
val socket = %s
val binary = %s
val start = %s
end;

`
	return fmt.Sprintf(place, Quote(socket), Quote(binary), Quote(command)) + source("hook.sml")
}

// Quote returns text as a string literal of SML.
func Quote(text string) string {
	var out strings.Builder
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			fmt.Fprintf(&out, `\%03d`, c)
		} else {
			out.WriteByte(c)
		}
	}
	return `"` + out.String() + `"`
}

func quoteList(items []string) string {
	quoted := make([]string, len(items))
	for i, item := range items {
		quoted[i] = Quote(item)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}
