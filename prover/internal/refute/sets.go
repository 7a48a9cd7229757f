package refute

import (
	"slices"

	"tacticd/holmake/term"
	"tacticd/prover/internal/formula"
)

// maxMembers bounds a set that is listed.
const maxMembers = 256

// finiteSet makes a set of members that may repeat.
func (m *machine) finiteSet(from *domain, members []*value) *value {
	var distinct []*value
	for _, member := range members {
		place, sure := m.find(distinct, member)
		if !sure || member == unknown {
			return unknown
		}
		if place < 0 {
			distinct = append(distinct, member)
		}
	}
	return setOf(from, distinct)
}

// compileSet compiles a comprehension, from its function to pairs of a member and a condition.
func (m *machine) compileSet(f *term.Term, s *scope) code {
	pair := formula.TypeOf(f).Args[1]
	var variables []*term.Term
	body := f
	for formula.TypeOf(body).IsFunction() {
		if body.Kind == term.Application && body.Left.Is("UNCURRY") {
			body = body.Right
			continue
		}
		var v *term.Term
		v, body = m.open(m.expand(body))
		variables = append(variables, v)
	}
	form, condition, ok := body.Binary(",")
	if !ok {
		form = formula.Call("pair", "FST", pair.Args[0], body)
		condition = formula.Call("pair", "SND", formula.Bool, body)
	}
	member := m.freshVariable(pair.Args[0])
	literals := []literal{{formula.Equal(member, form), true}, {condition, true}}
	test := m.plan(problem{literals: literals, open: variables}, s.with(member))
	list := m.plan(
		problem{literals: literals, open: append(variables, member), wanted: []*term.Term{member}, exact: true},
		s,
	)
	from := m.domain(member.Type)
	return func(e *env) *value {
		set := closure(from, func(v *value) *value { return m.satisfiable(test, &env{v, e}) })
		set.function.members = func() ([]*value, bool) {
			listed := m.solutions(list, e, from)
			if listed == unknown {
				set.function.members = nil
				return nil, false
			}
			*set.function = *listed.function
			return listed.function.keys, true
		}
		return set
	}
}

// solutions returns the set of all that a plan finds, if it is sure of them.
func (m *machine) solutions(list step, e *env, from *domain) *value {
	before := m.unsure
	m.unsure = false
	var members []*value
	tooMany := list(e, func(found []*value) bool {
		members = append(members, found[0])
		return len(members) > maxMembers
	})
	sure := !m.unsure && !tooMany
	m.unsure = before
	if !sure {
		return unknown
	}
	return m.finiteSet(from, members)
}

// onMembers is a builtin whose last argument must be a finite set.
func onMembers(arity int, run func(c *call, members []*value) *value) builtin {
	return builtin{arity, func(c *call) *value {
		members, finite := c.members(c.arguments[arity-1])
		if !finite {
			return unknown
		}
		return run(c, members)
	}}
}

func folding(start int64, operation func(a, b *value) *value) builtin {
	return onMembers(2, func(c *call, members []*value) *value {
		total := number(start)
		for _, member := range members {
			v := c.apply(c.arguments[0], member)
			if v == unknown || total == unknown {
				return unknown
			}
			total = operation(total, v)
		}
		return total
	})
}

func sets() map[string]builtin {
	return map[string]builtin{
		"pred_set$EMPTY":  {0, func(c *call) *value { return setOf(c.result().from, nil) }},
		"pred_set$UNIV":   {0, func(c *call) *value { return table(c.result().from, nil, nil, yes) }},
		"pred_set$INSERT": {2, func(c *call) *value { return c.update(c.arguments[1], c.arguments[0], yes) }},
		"pred_set$FINITE": {1, isFinite},
		"pred_set$CARD": onMembers(
			1,
			func(_ *call, members []*value) *value { return number(int64(len(members))) },
		),
		"pred_set$SUM_IMAGE":  folding(0, add),
		"pred_set$PROD_IMAGE": folding(1, multiply),
		"pred_set$MAX_SET": onMembers(1, func(_ *call, members []*value) *value {
			return slices.MaxFunc(append(members, number(0)), compare)
		}),
		"pred_set$MIN_SET": onMembers(1, func(_ *call, members []*value) *value {
			if len(members) == 0 {
				return unknown
			}
			return slices.MinFunc(members, compare)
		}),
		"pred_set$CHOICE": onMembers(1, func(_ *call, members []*value) *value {
			if len(members) != 1 {
				return unknown
			}
			return members[0]
		}),
		"pred_set$POW": onMembers(1, powerSet),
		"list$LIST_TO_SET": {1, func(c *call) *value {
			items, known := elements(c.arguments[0])
			if !known {
				return unknown
			}
			return c.finiteSet(c.result().from, items)
		}},
	}
}

func isFinite(c *call) *value {
	if _, finite := c.members(c.arguments[0]); finite {
		return yes
	}
	f := c.arguments[0].function
	if f.otherwise == yes && (f.from.form == naturals || f.from.form == integers) {
		return no
	}
	// A set that has most of the sample's later half is guessed to go on like that.
	sample, _ := c.sample(f.from)
	c.unsure = true
	return truth(
		!slices.ContainsFunc(
			sample[len(sample)*3/4:],
			func(v *value) bool { return c.apply(c.arguments[0], v) != no },
		),
	)
}

func powerSet(c *call, members []*value) *value {
	if 1<<min(len(members), 16) > maxMembers {
		return unknown
	}
	subsets := []*value{setOf(c.types[0].from, nil)}
	for _, member := range members {
		for _, subset := range subsets {
			subsets = append(subsets, setOf(c.types[0].from, append(slices.Clip(subset.function.keys), member)))
		}
	}
	return setOf(c.types[0], subsets)
}

// update changes a function, a set or a finite map at one argument.
func (m *machine) update(old, key, result *value) *value {
	f := old.function
	if f.call != nil {
		return m.updateClosure(old, key, result)
	}
	place, sure := m.find(f.keys, key)
	switch {
	case !sure || key == unknown:
		return unknown
	case place >= 0:
		return table(f.from, f.keys, with(f.results, place, result), f.otherwise)
	}
	return table(f.from, append(slices.Clip(f.keys), key), append(slices.Clip(f.results), result), f.otherwise)
}

func (m *machine) updateClosure(old, key, result *value) *value {
	if old.function.members != nil {
		if members, finite := m.members(old); finite {
			return m.update(setOf(old.function.from, members), key, result)
		}
	}
	return closure(old.function.from, func(v *value) *value {
		switch m.equal(v, key) {
		case yes:
			return result
		case no:
			return m.apply(old, v)
		}
		return unknown
	})
}

// rebuild makes a finite map from what each entry of another becomes. A nil result is left out.
func rebuild(f *function, entry func(key, result *value) *value) *value {
	var keys, results []*value
	for i, key := range f.keys {
		switch result := entry(key, f.results[i]); result {
		case nil:
		case unknown:
			return unknown
		default:
			keys = append(keys, key)
			results = append(results, result)
		}
	}
	return table(f.from, keys, results, nil)
}

func keepIf(condition, result *value) *value {
	switch condition {
	case yes:
		return result
	case no:
		return nil
	}
	return unknown
}

func mapOperations() map[string]builtin {
	return map[string]builtin{
		"finite_map$FEMPTY": {0, func(c *call) *value { return table(c.result().from, nil, nil, nil) }},
		"finite_map$FAPPLY": {2, func(c *call) *value { return c.apply(c.arguments[0], c.arguments[1]) }},
		"finite_map$FDOM": {
			1,
			func(c *call) *value { return setOf(c.types[0].from, c.arguments[0].function.keys) },
		},
		"finite_map$FUPDATE": {2, func(c *call) *value {
			entry := c.arguments[1].fields
			return c.update(c.arguments[0], entry[0], entry[1])
		}},
		// A state stays a table, so that two of them can be compared for sure.
		"combin$UPDATE": {3, func(c *call) *value { return c.update(c.arguments[2], c.arguments[0], c.arguments[1]) }},
		"finite_map$fdomsub": {2, func(c *call) *value {
			return rebuild(c.arguments[0].function, func(key, result *value) *value {
				return keepIf(not(c.equal(key, c.arguments[1])), result)
			})
		}},
		"finite_map$DRESTRICT": {2, func(c *call) *value {
			return rebuild(c.arguments[0].function, func(key, result *value) *value {
				return keepIf(c.apply(c.arguments[1], key), result)
			})
		}},
		"finite_map$o_f": {2, func(c *call) *value {
			return rebuild(
				c.arguments[1].function,
				func(_, result *value) *value { return c.apply(c.arguments[0], result) },
			)
		}},
		"finite_map$FUN_FMAP": onMembers(2, func(c *call, members []*value) *value {
			return rebuild(
				setOf(c.result().from, members).function,
				func(key, _ *value) *value { return c.apply(c.arguments[0], key) },
			)
		}),
		"finite_map$FUNION": {2, func(c *call) *value {
			union, first := c.arguments[1], c.arguments[0].function
			for i := 0; i < len(first.keys) && union != unknown; i++ {
				union = c.update(union, first.keys[i], first.results[i])
			}
			return union
		}},
	}
}
