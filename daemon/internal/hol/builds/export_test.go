package builds

// Pending counts the builds that are held, and their runs.
func (b *Builds) Pending() (count int) {
	for _, build := range b.jobs {
		count += 1 + len(build.runs)
	}
	return count
}
