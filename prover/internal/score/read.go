package score

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// Search is the trials of one.
type Search []Trial

// Read returns the searches of a log.
func Read(r io.Reader, file string) (searches []Search, err error) {
	const longest = 16 << 20
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, longest)
	for number := 1; lines.Scan(); number++ {
		var t Trial
		err := json.Unmarshal(lines.Bytes(), &t)
		if err == nil && t.IsGoal() && t.Goal == 0 {
			searches = append(finished(searches), nil)
		}
		if err == nil && searches == nil {
			err = errors.New("a search must start with goal 0")
		}
		if err == nil {
			err = searches[len(searches)-1].check(&t)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, number, err)
		}
		searches[len(searches)-1] = append(searches[len(searches)-1], t)
	}
	return finished(searches), lines.Err()
}

// finished drops the texts of the last search, which are most of its memory, once they have been read.
func finished(searches []Search) []Search {
	if len(searches) > 0 {
		last := searches[len(searches)-1]
		last.noteAgreement()
		for i := range last {
			last[i].Tactic = ""
		}
	}
	return searches
}

// check says what is wrong with a trial as the next of a search.
func (s Search) check(t *Trial) error {
	if t.IsGoal() {
		if t.Goal != len(s) {
			return fmt.Errorf("goal %d is out of order", t.Goal)
		} else if t.Seconds < 0 || len(t.Histories) > Levels-firstVisit {
			return errors.New("its time or its histories are out of range")
		}
		return nil
	}
	for _, goal := range append(t.Left, t.Goal) {
		if goal < 0 || goal >= len(s) || !s[goal].IsGoal() {
			return fmt.Errorf("there is no goal %d", goal)
		}
	}
	if t.Request < 0 || t.Request >= len(s) || t.Seconds < 0 || t.Outlasted < 0 {
		return errors.New("its request or its times are out of range")
	}
	return nil
}
