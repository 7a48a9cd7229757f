package settings

import (
	"fmt"
	"math"

	"github.com/dustin/go-humanize"
)

// Size is a number of bytes, written as in "2 GiB".
type Size int64

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Size) UnmarshalText(text []byte) error {
	bytes, err := humanize.ParseBytes(string(text))
	// A bare number is likelier to be meant as megabytes than as bytes.
	bare := len(text) > 0 && text[len(text)-1] <= '9' && bytes > 0
	if err != nil || bare || bytes > math.MaxInt64 {
		return fmt.Errorf(`%q is not a size such as "2 GiB"`, text)
	}
	*s = Size(bytes)
	return nil
}
