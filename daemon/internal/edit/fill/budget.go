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
}

// NewBudget returns a time for about so many searches.
func NewBudget(total time.Duration, expected int) *Budget {
	return &Budget{left: total, expected: expected}
}

// minSearch is less than any search could use.
const minSearch = time.Millisecond

// share returns the time for the next search, or 0 if none is left. One that has had a part of its
// whole time before gets at least twice that, so that build after build comes to the whole.
func (b *Budget) share(whole, before time.Duration) time.Duration {
	if b == nil {
		return whole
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
