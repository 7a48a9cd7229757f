package walk

import (
	"context"
	"regexp"
	"strconv"

	"tacticd/daemon/internal/base/api"
	"tacticd/holmake"
)

// Check is Run for an audit. Each suggestion comes with its problem, and the error at which a script
// has stopped is a problem too.
func (w Walk) Check(ctx context.Context) error {
	emit := w.Emit
	w.Emit = func(e api.Event) {
		if e.Suggestion != nil {
			e.Problem = new(e.Suggestion.Problem())
		}
		emit(e)
	}
	err := w.Run(ctx)
	each, ok := err.(interface{ Unwrap() []error }) //nolint:errorlint // only the outermost is a list of scripts' errors
	if ctx.Err() != nil || !ok {
		return err
	}
	for _, err := range each.Unwrap() {
		emit(api.Event{Problem: problemOf(err)})
	}
	return nil
}

var placedError = regexp.MustCompile(`(?s)^(.*?Script\.sml):(?:(\d+):)? (?:([\w']+): )?(.*)$`)

func problemOf(err error) *api.Problem {
	match := placedError.FindStringSubmatch(err.Error())
	if match == nil {
		return &api.Problem{Kind: "error", Message: err.Error()}
	}
	line, _ := strconv.Atoi(match[2]) // 0 if there is none
	return &api.Problem{
		File: holmake.Canonical(match[1]), Line: line, Column: min(line, 1), Theorem: match[3],
		Kind: "error", Message: match[4],
	}
}
