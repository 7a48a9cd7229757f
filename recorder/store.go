package recorder

// The keys of the store, in format 1:
//
//	h LAYER \0 SCRIPT       a Header, as JSON
//	p GENERATION PART INDEX a piece of one part of a theory
//
// The parts are the body, the feature vectors and the goals of the calls. A
// theory is too large for one transaction, so it is written under a new
// generation, and then its header is switched. The format's number stands in a
// file beside Badger's, where it can be read without touching them.

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/rs/zerolog"
)

// Format is the version of the store and of the export file.
const Format = 1

const (
	bodyPart     = 'b'
	featuresPart = 'f'
	goalsPart    = 'g'
	pieceSize    = 256 << 10
)

// ErrNewer is the error for data written by a later version.
var ErrNewer = errors.New("was written by a newer tacticd: upgrade to read it")

// Store holds the records of one HOL4 installation. It is safe for concurrent use.
type Store struct {
	db     *badger.DB
	folder string

	mu         sync.RWMutex // guards the fields below, and is held while a theory is read or switched
	headers    map[Key]Header
	generation uint64
}

type badgerLog struct{ log zerolog.Logger }

func (b badgerLog) say(level zerolog.Level, format string, args []any) {
	b.log.WithLevel(level).Str("from", "badger").Msgf(strings.TrimSpace(format), args...)
}
func (b badgerLog) Errorf(format string, args ...any)   { b.say(zerolog.ErrorLevel, format, args) }
func (b badgerLog) Warningf(format string, args ...any) { b.say(zerolog.WarnLevel, format, args) }
func (b badgerLog) Infof(format string, args ...any)    { b.say(zerolog.DebugLevel, format, args) }
func (b badgerLog) Debugf(format string, args ...any)   { b.say(zerolog.TraceLevel, format, args) }

// Open opens the store in a folder, or makes it.
func Open(folder string, log zerolog.Logger) (*Store, error) {
	if err := claim(folder); err != nil {
		return nil, err
	}
	if err := hasRoom(folder); err != nil {
		return nil, err
	}
	db, err := badger.Open(badger.DefaultOptions(folder).WithLogger(badgerLog{log}).
		WithMemTableSize(16 << 20).WithNumMemtables(2).WithValueThreshold(1 << 20).WithValueLogFileSize(16 << 20).
		WithCompression(options.None).WithBlockCacheSize(0).WithNumCompactors(2).WithNumLevelZeroTables(2).
		WithCompactL0OnClose(true).WithDetectConflicts(false).WithMetricsEnabled(false).
		WithChecksumVerificationMode(options.OnBlockRead))
	if err != nil {
		return nil, err
	}
	s := &Store{db: db, folder: folder, headers: map[Key]Header{}, generation: uint64(time.Now().UnixNano())}
	if err := errors.Join(s.readHeaders(), s.sweep()); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return s, nil
}

func claim(folder string) error {
	path := filepath.Join(folder, "FORMAT")
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(text) == 0 {
		if err := os.MkdirAll(folder, 0o700); err != nil {
			return err
		}
		return os.WriteFile(path, fmt.Appendln(nil, Format), 0o600)
	}
	if err != nil {
		return err
	}
	format, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err == nil && format > Format {
		return fmt.Errorf("the store in %s %w", folder, ErrNewer)
	}
	return err
}

// hasRoom refuses a disk that is nearly full. Badger writes through mapped files, where a full disk ends the process.
func hasRoom(folder string) error {
	const reserve = 48 << 20 // for its tables in memory, and for merging them
	var disk syscall.Statfs_t
	if syscall.Statfs(folder, &disk) == nil && disk.Blocks > 0 && disk.Bavail < reserve/max(uint64(disk.Bsize), 1) {
		return fmt.Errorf("the store in %s needs %d MiB free: %w", folder, reserve>>20, syscall.ENOSPC)
	}
	return nil
}

// Close flushes and compacts the store. With no room for that, it returns ENOSPC and
// leaves the store open; what was written is safe in Badger's log all the same.
func (s *Store) Close() error {
	if err := hasRoom(s.folder); err != nil {
		return err
	}
	return s.db.Close()
}

func (s *Store) each(prefix []byte, values bool, visit func(*badger.Item) error) error {
	return s.db.View(func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.IteratorOptions{Prefix: prefix, PrefetchValues: values, PrefetchSize: 2})
		defer it.Close()
		for it.Rewind(); it.Valid(); it.Next() {
			if err := visit(it.Item()); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Store) readHeaders() error {
	return s.each([]byte{'h'}, true, func(item *badger.Item) error {
		var h Header
		if err := item.Value(func(data []byte) error { return json.Unmarshal(data, &h) }); err != nil {
			return err
		}
		// JSON cannot hold a path that is not UTF-8, but the key can.
		h.Layer, h.Script, _ = strings.Cut(string(item.Key()[1:]), "\x00")
		s.headers[h.Key], s.generation = h, max(s.generation, h.Generation)
		return nil
	})
}

func headerKey(key Key) []byte { return []byte("h" + key.Layer + "\x00" + key.Script) }

func generationPrefix(generation uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte{'p'}, generation)
}

// sweep deletes the generations that a crash left without a header.
func (s *Store) sweep() error {
	live := map[string]bool{}
	for _, h := range s.headers {
		live[string(generationPrefix(h.Generation))] = true
	}
	return s.erase([]byte{'p'}, func(key []byte) bool { return !live[string(key[:min(9, len(key))])] })
}

func (s *Store) erase(prefix []byte, chosen func(key []byte) bool) error {
	batch := s.db.NewWriteBatch()
	defer batch.Cancel()
	if err := s.each(prefix, false, func(item *badger.Item) error {
		if !chosen(item.Key()) {
			return nil
		}
		return batch.Delete(item.KeyCopy(nil))
	}); err != nil {
		return err
	}
	return batch.Flush()
}

func (s *Store) eraseGeneration(generation uint64) error {
	return s.erase(generationPrefix(generation), func([]byte) bool { return true })
}

// Headers returns the headers of all layers, by name and script.
func (s *Store) Headers() []Header {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return slices.SortedFunc(maps.Values(s.headers), func(a, b Header) int {
		return slices.Compare([]string{a.Name, a.Script, a.Layer}, []string{b.Name, b.Script, b.Layer})
	})
}

// Header looks one header up.
func (s *Store) Header(key Key) (Header, bool) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	h, ok := s.headers[key]
	return h, ok
}

// Put replaces a theory's records, all at once, and completes its header.
func (s *Store) Put(t *Theory) error {
	if err := hasRoom(s.folder); err != nil {
		return err
	}
	s.mu.Lock()
	s.generation++
	t.Generation = s.generation
	s.mu.Unlock()
	t.Features, t.Counts = featureVersion, t.count()
	if err := s.writeParts(t); err != nil {
		return errors.Join(err, s.eraseGeneration(t.Generation))
	}
	header, err := json.Marshal(t.Header)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.db.Update(func(txn *badger.Txn) error { return txn.Set(headerKey(t.Key), header) }); err != nil {
		return err
	}
	old, replaced := s.headers[t.Key]
	if s.headers[t.Key] = t.Header; replaced {
		return s.eraseGeneration(old.Generation)
	}
	return nil
}

func (s *Store) writeParts(t *Theory) error {
	main, err := pack(body{t.Proofs, t.Theorems, tabulate(t.Statements)})
	if err != nil {
		return err
	}
	goals, err := pack(tabulate(t.Goals))
	if err != nil {
		return err
	}
	features := packFeatures(slices.Concat(t.Statements, t.Goals))
	batch := s.db.NewWriteBatch()
	defer batch.Cancel()
	for part, data := range map[byte][]byte{bodyPart: main, goalsPart: goals, featuresPart: features} {
		index := uint32(0)
		for piece := range slices.Chunk(data, pieceSize) {
			key := binary.BigEndian.AppendUint32(append(generationPrefix(t.Generation), part), index)
			if err := batch.Set(key, piece); err != nil {
				return err
			}
			index++
		}
	}
	return batch.Flush()
}

func (s *Store) readPart(h Header, part byte) ([]byte, error) {
	var data []byte
	err := s.each(append(generationPrefix(h.Generation), part), false, func(item *badger.Item) error {
		return item.Value(func(piece []byte) error {
			data = append(data, piece...)
			return nil
		})
	})
	return data, err
}

func (s *Store) readPacked(h Header, part byte, value any) error {
	data, err := s.readPart(h, part)
	if err != nil {
		return err
	}
	return unpack(data, value)
}

// ErrMissing is the error for a theory that the store does not hold.
var ErrMissing = errors.New("has not been learned")

// Get reads a theory. The terms of its calls' goals are left out unless asked for.
func (s *Store) Get(key Key, terms bool) (*Theory, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	h, ok := s.headers[key]
	if !ok {
		return nil, fmt.Errorf("%s %w", key.Script, ErrMissing)
	}
	t, err := s.read(h, terms || h.Features != featureVersion)
	if err != nil {
		return nil, fmt.Errorf("the records of %s are damaged (%w): \"tacticd forget %s\" drops them", key.Script, err, h.Name)
	}
	return t, nil
}

func (s *Store) read(h Header, terms bool) (*Theory, error) {
	var main body
	if err := s.readPacked(h, bodyPart, &main); err != nil {
		return nil, err
	}
	t := &Theory{Header: h, Proofs: main.Proofs, Theorems: main.Theorems}
	if h.Features == featureVersion {
		data, err := s.readPart(h, featuresPart)
		if err != nil {
			return nil, err
		}
		all, err := unpackFeatures(data)
		if err != nil {
			return nil, err
		}
		count := min(len(main.Statements.Goals), len(all))
		t.Statements, t.Goals = all[:count:count], all[count:]
	}
	var err error
	if t.Statements, err = main.Statements.fill(t.Statements); err != nil {
		return nil, err
	}
	if terms {
		var table goalTable
		if err := s.readPacked(h, goalsPart, &table); err != nil {
			return nil, err
		}
		if t.Goals, err = table.fill(t.Goals); err != nil {
			return nil, err
		}
	}
	return t, t.check()
}

// Delete drops one layer of a theory.
func (s *Store) Delete(key Key) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	h, ok := s.headers[key]
	if !ok {
		return nil
	}
	if err := s.db.Update(func(txn *badger.Txn) error { return txn.Delete(headerKey(key)) }); err != nil {
		return err
	}
	delete(s.headers, key)
	return s.eraseGeneration(h.Generation)
}
