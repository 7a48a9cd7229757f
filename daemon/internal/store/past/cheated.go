package past

import (
	"slices"
	"strings"
)

// Assume makes the cheated theorems usable, but for those that are refuted, or makes none usable.
func (p *Past) Assume(allowed bool) {
	var usable []string
	if allowed {
		usable = p.Unrefuted()
	}
	for name, th := range p.Cheated {
		th.Usable = slices.Contains(usable, name)
	}
}

// Unrefuted names the cheated theorems that are not known to be false, nor to rest on one that is.
func (p *Past) Unrefuted() []string {
	isFalse := func(name string) bool { return p.False[p.Cheated[name].Statement.Hash()] }
	return slices.DeleteFunc(p.CheatedAmong(p.cheated), func(name string) bool {
		return slices.ContainsFunc(p.CheatedBehind([]string{name}), isFalse)
	})
}

// CheatedAmong returns those of some names that are cheated theorems', each once and in the order
// in which those were proved.
func (p *Past) CheatedAmong(names []string) []string {
	return slices.DeleteFunc(slices.Clone(p.cheated), func(name string) bool {
		bare := name[strings.LastIndexByte(name, '.')+1:] // as the script calls its own
		return !p.Library.Has(name) || !slices.Contains(names, name) && !slices.Contains(names, bare)
	})
}

// CheatedBehind returns some cheated theorems, and all such that they rest on.
func (p *Past) CheatedBehind(names []string) []string {
	names = slices.Clone(names)
	for i := 0; i < len(names); i++ {
		for _, name := range p.Cheated[names[i]].Dependencies {
			if p.Cheated[name] != nil && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}
