package fill

import (
	"sync"
	"time"
)

// Budget shares a time out among the searches of one script. A nil one gives each what it asks for.
type Budget struct {
	mu       sync.Mutex
	left     time.Duration
	expected int
	until    time.Time // if it is set, the time is not shared out: whoever comes first has it
}

// NewBudget returns a time for about so many searches.
func NewBudget(total time.Duration, expected int) *Budget {
	return &Budget{left: total, expected: expected}
}

// deadline returns a time that ends at some moment, or nil if that is zero.
func deadline(until time.Time) *Budget {
	if until.IsZero() {
		return nil
	}
	return &Budget{until: until}
}

func (b *Budget) isOver() bool { return b != nil && !b.until.IsZero() && time.Now().After(b.until) }

// minSearch is less than any search could use.
const minSearch = time.Millisecond

// share returns the time for the next search, or 0 if none is left. One that has had a part of its
// whole time before gets at least twice that, so that build after build comes to the whole.
func (b *Budget) share(whole, before time.Duration) time.Duration {
	if b == nil {
		return whole
	} else if !b.until.IsZero() {
		return max(0, min(whole, time.Until(b.until)).Truncate(minSearch))
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	share := b.left / time.Duration(max(b.expected, 1))
	b.expected--
	share = min(max(share, 2*before), whole, b.left)
	if share < minSearch || share <= before && before < whole {
		return 0
	}
	return share
}

func (b *Budget) spend(spent time.Duration) {
	if b != nil {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.left -= spent
	}
}
