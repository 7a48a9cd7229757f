package formula

import "math/bits"

// Sketch is a set of hashes in little room, with some false members.
type Sketch [8]uint64

// Add puts a hash into the set.
func (s *Sketch) Add(hash uint64) { s[hash>>6%uint64(len(s))] |= 1 << (hash & 63) }

// Join puts all those of another set into it.
func (s *Sketch) Join(other *Sketch) {
	for i := range s {
		s[i] |= other[i]
	}
}

// Size counts the members.
func (s *Sketch) Size() int { return s.Beyond(&Sketch{}) }

// Beyond counts the members that another set lacks.
func (s *Sketch) Beyond(other *Sketch) (count int) {
	for i := range s {
		count += bits.OnesCount64(s[i] &^ other[i])
	}
	return count
}

// Overlap counts the members of both sets, and of either.
func (s *Sketch) Overlap(other *Sketch) (both, either int) {
	for i := range s {
		both += bits.OnesCount64(s[i] & other[i])
		either += bits.OnesCount64(s[i] | other[i])
	}
	return both, either
}
