package recorder

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// An export file is gzipped JSON Lines: a preamble, then a line for each theory.
type preamble struct {
	Tacticd string `json:"tacticd"`
	Format  int    `json:"format"`
	HOL4    string `json:"hol4"`
}

type exported struct {
	Header     Header    `json:"header"`
	Proofs     []Proof   `json:"proofs"`
	Theorems   []Theorem `json:"theorems"`
	Statements goalTable `json:"statements"`
	Goals      goalTable `json:"goals"`
}

const maxExportLine = 512 << 20

// Export writes the theories that next gives, until it gives nil.
func Export(w io.Writer, holVersion string, next func() (*Theory, error)) error {
	zipped := gzip.NewWriter(w)
	encoder := json.NewEncoder(zipped)
	if err := encoder.Encode(preamble{"export", Format, holVersion}); err != nil {
		return err
	}
	for {
		t, err := next()
		if err != nil {
			return err
		}
		if t == nil {
			return zipped.Close()
		}
		t.Generation, t.Features = 0, 0
		if err := encoder.Encode(exported{t.Header, t.Proofs, t.Theorems, tabulate(t.Statements), tabulate(t.Goals)}); err != nil {
			return err
		}
	}
}

// Import reads an export file and calls visit with each theory. It returns the version of HOL4 that they came from.
func Import(r io.Reader, visit func(*Theory) error) (holVersion string, err error) {
	notExport := errors.New("is not a file made by \"tacticd export\"")
	zipped, err := gzip.NewReader(r)
	if err != nil {
		return "", notExport
	}
	lines := bufio.NewScanner(zipped)
	lines.Buffer(nil, maxExportLine)
	var first preamble
	if !lines.Scan() || json.Unmarshal(lines.Bytes(), &first) != nil || first.Tacticd != "export" {
		return "", notExport
	}
	if first.Format > Format {
		return "", ErrNewer
	}
	line := 2
	for ; lines.Scan(); line++ {
		t, err := decodeExported(lines.Bytes())
		if err != nil {
			return "", fmt.Errorf("line %d: %w", line, err)
		}
		if err := visit(t); err != nil {
			return "", err
		}
	}
	if err := lines.Err(); err != nil {
		return "", fmt.Errorf("line %d: %w", line, err)
	}
	return first.HOL4, nil
}

func decodeExported(line []byte) (*Theory, error) {
	var e exported
	err := json.Unmarshal(line, &e)
	if err != nil {
		return nil, err
	}
	if e.Header.Name == "" || e.Header.Script == "" {
		return nil, errors.New("a theory has no name or no script")
	}
	t := &Theory{Header: e.Header, Proofs: e.Proofs, Theorems: e.Theorems}
	if t.Statements, err = e.Statements.fill(nil); err != nil {
		return nil, err
	}
	if t.Goals, err = e.Goals.fill(nil); err != nil {
		return nil, err
	}
	return t, t.check()
}
