package child

// Use is what a process is about to do with a path.
type Use uint8

// The uses.
const (
	Tests  Use = iota // asks whether it exists
	Reads             // opens a file, or asks for its size or time
	Lists             // opens a folder
	Writes            // makes, changes or removes it
)

// Observer is told of each use of a file, by its absolute path, before the use happens. The process
// waits meanwhile.
type Observer func(path string, use Use)
