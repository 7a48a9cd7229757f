//go:build race

package main

// buildFlags has the binary under test look for races too.
var buildFlags = []string{"-race"}
