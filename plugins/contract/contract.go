// Package contract holds the messages and the gRPC service of predictor.proto.
package contract

import "hash/fnv"

//go:generate protoc --go_out=. --go_opt=paths=source_relative --go-grpc_out=. --go-grpc_opt=paths=source_relative predictor.proto

// What go-plugin's handshake needs.
const (
	Version     = 1
	CookieKey   = "TACTICD_PLUGIN"
	CookieValue = "predictor"
)

// ID returns the id of a tactic's text or a theorem's name: its 64-bit FNV-1a hash.
func ID(text string) uint64 {
	h := fnv.New64a()
	_, _ = h.Write([]byte(text)) // cannot fail
	return h.Sum64()
}
