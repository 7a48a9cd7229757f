package fingerprint

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"io"
	"math"
	"os"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"tacticd/holmake"
	"tacticd/holmake/term"
)

const (
	// maxHashed is the size up to which a file is known by its bytes, so that building it again the
	// same changes nothing. A larger one, as a heap is, is known by its stamp.
	maxHashed = 8 << 20
	// settling is the time for which a file can change again and keep its stamp, where times are coarse.
	settling = 2 * time.Second
	// maxDigests bounds the cache of digests. The largest projects load a tenth as many files.
	maxDigests = 50_000
)

// stamp changes when a file does, even if its size and its time of modification are kept.
type stamp struct {
	inode             uint64
	size              int64
	modified, changed int64
}

// stampOf reports false for what is no plain file.
func stampOf(path string) (stamp, bool) {
	var info unix.Stat_t
	if unix.Stat(path, &info) != nil || info.Mode&unix.S_IFMT != unix.S_IFREG {
		return stamp{}, false
	}
	return stamp{info.Ino, info.Size, info.Mtim.Nano(), info.Ctim.Nano()}, true
}

// sum is cheaper than a hash, of which one answer would need thousands.
func (s stamp) sum() (sum Sum) {
	binary.LittleEndian.PutUint64(sum[:8], term.Mix(s.inode, uint64(s.size)))
	binary.LittleEndian.PutUint64(sum[8:], term.Mix(uint64(s.modified), uint64(s.changed)))
	return sum
}

type digest struct {
	stamp stamp
	sum   Sum
}

var digests = struct {
	sync.Mutex
	byPath map[string]digest
}{byPath: map[string]digest{}}

func content(path string, most int64) Sum {
	now, isFile := stampOf(path)
	if !isFile {
		return presence(path)
	}
	if now.size > most {
		return Sum{}.With(now)
	}
	digests.Lock()
	known := digests.byPath[path]
	digests.Unlock()
	if known.stamp == now {
		return known.sum
	}
	settled := time.Since(time.Unix(0, now.changed)) > settling
	sum := hashFile(path)
	if settled {
		digests.Lock()
		defer digests.Unlock()
		if len(digests.byPath) >= maxDigests {
			clear(digests.byPath)
		}
		digests.byPath[path] = digest{now, sum}
	}
	return sum
}

func hashFile(path string) Sum {
	file, err := os.Open(path)
	if err != nil {
		return Sum{}
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return Sum{}
	}
	return Sum(hash.Sum(nil))
}

// contentAt is the content that a file had at a time, or else one that never holds.
func contentAt(path string, at time.Time, most int64) Sum {
	sum := content(path, most)
	// A time in the future is that of another machine's clock, and says nothing.
	if now, _ := stampOf(path); now.changed > at.UnixNano() && now.changed <= time.Now().UnixNano() {
		return unsteady
	}
	return sum
}

// Theory identifies the world that a script had been built in at a time, for its records. All of
// that has gone into the theory's product: the text, the ancestors, the libraries and the data.
// It is empty for a theory that is not built.
func Theory(script string, at time.Time) string {
	sum := contentAt(holmake.Product(script), at, math.MaxInt64)
	if sum == (Sum{}) {
		return ""
	}
	return hex.EncodeToString(sum[:])
}
