package lsp

import (
	"bufio"
	"context"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// stream is the library's, but for what it does with bad input: it answers with an error, and goes on.
type stream struct {
	jsonrpc2.Stream
	in    *bufio.Reader
	ended func()
}

type pipes struct {
	io.Reader
	io.Writer
}

func (pipes) Close() error { return nil }

func newStream(in io.Reader, out io.Writer, ended func()) stream {
	return stream{jsonrpc2.NewHeaderStream(pipes{in, out}), bufio.NewReader(in), ended}
}

func (s stream) Read(ctx context.Context) (jsonrpc2.Message, int64, error) {
	for {
		body, err := readFrame(s.in)
		if err != nil {
			s.ended()
			return nil, 0, io.EOF
		}
		message, err := jsonrpc2.DecodeMessage(body)
		if err == nil {
			return message, int64(len(body)), nil
		}
		if _, err := s.Write(ctx, jsonrpc2.NewResponse(jsonrpc2.ID{}, nil, err)); err != nil {
			return nil, 0, err
		}
	}
}

// lengthHeader is found after any rubbish on its line. Eight digits are many times the largest script.
var lengthHeader = regexp.MustCompile(`(?i)content-length: *(\d{1,8})\s*$`)

// readFrame returns the next body, and passes over whatever has no length.
func readFrame(in *bufio.Reader) ([]byte, error) {
	for length := -1; ; {
		line, err := in.ReadString('\n')
		if err != nil {
			return nil, err
		}
		if match := lengthHeader.FindStringSubmatch(line); match != nil {
			length, _ = strconv.Atoi(match[1])
		} else if strings.TrimSpace(line) == "" && length >= 0 {
			return io.ReadAll(io.LimitReader(in, int64(length)))
		}
	}
}

// codec knows the protocol's unions.
type codec struct{}

func (codec) Marshal(value any) ([]byte, error)      { return protocol.Marshal(value) }
func (codec) Unmarshal(data []byte, value any) error { return protocol.Unmarshal(data, value) }
