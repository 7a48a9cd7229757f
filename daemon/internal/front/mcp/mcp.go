// Package mcp serves a coding agent by the Model Context Protocol. It runs in the command's process,
// as a client of the daemon, and keeps nothing between calls: each reads its file afresh.
package mcp

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/google/jsonschema-go/jsonschema"
	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"tacticd/daemon/internal/base/api"
	"tacticd/daemon/internal/base/parallel"
	"tacticd/daemon/internal/front/walk"
)

// Config is what a server needs. Its functions are called concurrently.
type Config struct {
	Version string
	Search  api.Search
	Folder  string // in which it was started
	Read    func(script string) (string, error)
	Write   func(api.Edited) error
	// MayWrite reports whether a file is in the project, and returns the top of that.
	MayWrite func(file string) (top string, ok bool)
	Do       func(context.Context, api.Request, api.Sink) error
	Check    func(context.Context, api.Request, walk.Target, api.Sink) error
}

type server struct {
	Config
	*sdk.Server
	life    context.Context
	writing sync.Mutex
}

const instructions = `tacticd searches for HOL4 proofs, and checks all that it shows. State a theorem in its script with ` +
	`"Proof cheat QED". Test it with refute, and then call prove. If that fails, call prove with an outline: the idea of the ` +
	`proof, with cheat at its leaves. Use goals, find and try only at what is left. Files are read at each call. ` +
	`A reply has its verdict first, and past 8000 bytes its goals are cut.`

// Serve answers calls until its input or the context ends.
func Serve(ctx context.Context, in io.Reader, out io.Writer, config Config) error {
	life, end := context.WithCancel(ctx)
	defer end()
	s := &server{Config: config, life: life}
	s.Server = sdk.NewServer(&sdk.Implementation{Name: "tacticd", Version: config.Version}, &sdk.ServerOptions{
		Instructions: instructions,
		Capabilities: &sdk.ServerCapabilities{},
	})
	s.addTools()
	err := s.Run(ctx, &sdk.IOTransport{Reader: input{in, end}, Writer: output{out}})
	if life.Err() != nil && ctx.Err() == nil {
		return nil // the client has gone
	}
	return err
}

// input ends the calls under way when it ends, since nobody is left to hear their answers.
type input struct {
	io.Reader
	ended func()
}

func (in input) Read(data []byte) (int, error) {
	n, err := in.Reader.Read(data)
	if err != nil {
		in.ended()
	}
	return n, err
}

func (input) Close() error { return nil }

type output struct{ io.Writer }

func (output) Close() error { return nil }

// add adds a tool. Its arguments are decoded here, since the SDK's complaints do not say what would be right.
func add[Arguments any](s *server, tool *sdk.Tool, answer func(*call, Arguments) (reply, error)) {
	schema, err := jsonschema.For[Arguments](nil)
	if err != nil {
		panic(err) // the types are the package's own
	}
	for _, property := range schema.Properties {
		if len(property.Types) > 0 { // a list or null, which some clients do not understand
			property.Type, property.Types = "array", nil
		}
	}
	tool.InputSchema = schema
	s.AddTool(tool, func(ctx context.Context, request *sdk.CallToolRequest) (*sdk.CallToolResult, error) {
		var arguments Arguments
		if err := decode(request.Params.Arguments, &arguments); err != nil {
			return failure(fmt.Errorf("%w. %s takes %s", err, tool.Name, usage(schema))), nil
		}
		c := s.begin(ctx, request)
		defer c.end()
		var (
			r       reply
			refusal error
		)
		if err := parallel.Guard(func() { r, refusal = answer(c, arguments) }); err != nil || refusal != nil {
			return failure(errors.Join(err, refusal)), nil
		}
		return r.result(c.notes), nil
	})
}

func decode(data json.RawMessage, arguments any) error {
	if len(data) == 0 {
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(arguments)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be a %s", wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:], wrong.Value)
	} else if err != nil {
		return errors.New(strings.Replace(err.Error(), "json: unknown field", "there is no argument", 1))
	}
	return nil
}

// usage lists a tool's arguments with their types.
func usage(schema *jsonschema.Schema) string {
	var all []string
	for _, name := range schema.PropertyOrder {
		all = append(all, name+" ("+strings.Replace(schema.Properties[name].Type, "array", "a list of strings", 1)+")")
	}
	return strings.Join(all, ", ")
}

func failure(err error) *sdk.CallToolResult {
	return &sdk.CallToolResult{IsError: true, Content: []sdk.Content{&sdk.TextContent{Text: cut(err.Error(), maxReply)}}}
}
