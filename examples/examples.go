// Package examples holds the theories that "tacticd demo" runs, and a tape of
// what HOL4 answered for them.
package examples

import "embed"

// Files holds the folder theories and the file demo.tape.
//
//go:embed theories/*Script.sml demo.tape
var Files embed.FS
