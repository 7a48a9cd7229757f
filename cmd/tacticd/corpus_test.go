package main

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"tacticd/holmake"
	"tacticd/rewriter"
)

func corpus(tb testing.TB) (scripts []string) {
	tb.Helper()
	if install == nil {
		tb.Skip("!!! SKIPPED: this test needs HOL4's sources")
	}
	for _, root := range []string{"src", "examples"} {
		_ = filepath.WalkDir(filepath.Join(install.Dir, root), func(path string, _ fs.DirEntry, _ error) error {
			if holmake.TheoryOf(path) != "" {
				scripts = append(scripts, path)
			}
			return nil
		})
	}
	return scripts
}

var census = flag.Bool("census", false, "have TestCorpus count the proofs with HOL4's own reader, which takes a minute")

var (
	// Strings go first, since quotations have become strings.
	noise = regexp.MustCompile(`(?s)"(?:[^"\\]|\\\s+\\|\\.)*"|\(\*|\*\)`)
	proof = regexp.MustCompile(`\b(?:[Ss]tore_thm(?:_at)?|prove|tprove|tstore_defn|TAC_PROOF|tDefine|markerLib\.resume)\b\s*[("{$]|""\s*\]\s*\(\s*SOME`)
)

// proofsByHOL counts the calls of provers in a script as HOL4's reader expands it. It shares no code with the rewriter.
func proofsByHOL(u *user, script string) int {
	text, depth, copied := u.exec(filepath.Join(install.Dir, "bin/unquote"), script, "/dev/stdout").stdout, 0, 0
	var code strings.Builder
	for copied < len(text) {
		next := len(text)
		if depth > 0 { // a comment may hold an odd quote
			if next = copied; strings.HasPrefix(text[copied:], "(*") {
				depth, next = depth+1, copied+1
			} else if strings.HasPrefix(text[copied:], "*)") {
				depth, next = depth-1, copied+1
			}
			next++
		} else if at := noise.FindStringIndex(text[copied:]); at == nil {
			code.WriteString(text[copied:])
		} else if code.WriteString(text[copied : copied+at[0]]); text[copied+at[0]] == '(' {
			depth, next = 1, copied+at[1]
		} else {
			code.WriteString(`""`)
			next = copied + at[1]
		}
		copied = next
	}
	return len(proof.FindAllString(code.String(), -1))
}

func TestCorpus(t *testing.T) {
	scripts := corpus(t)
	u := withHOL(t)
	var unreadable []string
	found, expected, missed, byHOL := 0, 0, 0, make([]int, len(scripts))
	// HOL4's reader sleeps for most of its run, so many go at once.
	for first := 0; *census && first < len(scripts); first += 32 {
		var readers sync.WaitGroup
		for i := first; i < min(first+32, len(scripts)); i++ {
			readers.Go(func() { byHOL[i] = proofsByHOL(u, scripts[i]) })
		}
		readers.Wait()
	}
	for i, path := range scripts {
		script, err := rewriter.Parse(u.read(path), nil)
		if err != nil {
			unreadable = append(unreadable, path+":"+err.Error())
		}
		rewritten, rest, copied := script.Rewrite(), []byte{}, 0
		for _, span := range rewritten.Inserted {
			rest, copied = append(rest, rewritten.Text[copied:span.Start]...), span.End
		}
		if string(rest)+rewritten.Text[copied:] != script.Source || strings.Count(rewritten.Text, "\n") != strings.Count(script.Source, "\n") {
			t.Errorf("%s: removing the insertions does not give the source", path)
		}
		found, expected, missed = found+len(script.Proofs), expected+byHOL[i], missed+max(byHOL[i]-len(script.Proofs), 0)
	}
	t.Logf("%d scripts, %d proofs found; HOL4's reader shows %d, of which %d are missed; syntax errors: %q",
		len(scripts), found, expected, missed, unreadable)
	if len(unreadable) > len(scripts)/200 || missed > expected/200 || found < len(scripts) {
		t.Error("too much is missed")
	}
}

func BenchmarkCorpus(b *testing.B) {
	scripts, size := corpus(b), int64(0)
	for _, path := range scripts {
		info, err := os.Stat(path)
		must(b, err)
		size += info.Size()
	}
	u := withHOL(b)
	u.env = append(u.env, "GOMAXPROCS=1")
	b.SetBytes(size)
	for b.Loop() {
		_ = u.command(binary, append([]string{"rewrite", "--list"}, scripts...)...).Run() // a few scripts have syntax errors
	}
}
