package generate

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"tacticd/prover/internal/library"
	"tacticd/prover/internal/score"
	"tacticd/prover/internal/search"
	"tacticd/prover/internal/tactic"
	"tacticd/prover/internal/weights"
)

// The features of a recorded tactic at a goal.
const (
	predicted = iota // the predictor ranks it
	scored           // the log of its score there
	guided           // the proof of a theorem like the conjecture has it
	inTurn           // and there it comes after the tactic that left this goal
	follows          // some other proof has it after that tactic
	lift             // its function often comes after that tactic's
	lately           // a recent proof has it
	popular
	naming    // it names theorems
	wellNamed // how well they rank for the goal, on average
	strangers // it quotes variables that the goal lacks
	repeats   // it is the tactic that left this goal
	features
)

var featureNames = [features]string{
	predicted: "predicted",
	scored:    "score",
	guided:    "guided",
	inTurn:    "inTurn",
	follows:   "follows",
	lift:      "lift",
	lately:    "lately",
	popular:   "popular",
	naming:    "naming",
	wellNamed: "wellNamed",
	strangers: "strangers",
	repeats:   "repeats",
}

// tacticModel turns the features into the log-odds, up to a constant, that a person would use the tactic.
var tacticModel = weights.Load("tactic", featureNames[:])

// candidate is a recorded tactic with the evidence for it at one goal.
type candidate struct {
	*tactic.Recorded
	features [features]float64
	share    float64
}

const (
	keptCandidates = 60
	sharpness      = 0.7 // a search should spread its time more widely than people their choices
	longestGuide   = 24  // steps of a guide that are candidates wherever they stand
)

// rankRecorded ranks the predicted tactics, and those that proofs suggest for the next step.
func (at *site) rankRecorded(ranking []search.Ranked) []*candidate {
	var all []*candidate
	byText := map[string]*candidate{}
	of := func(text string) *[features]float64 {
		if byText[text] == nil {
			byText[text] = &candidate{Recorded: at.Library.Recorded(text, at.Outline)}
			all = append(all, byText[text])
		}
		return &byText[text].features
	}
	for _, ranked := range ranking {
		found := of(ranked.Text)
		found[predicted] = 1
		found[scored] = math.Log(1 + 200*ranked.Score)
	}
	if at.uses(useUsage) {
		at.byUsage(of)
	}
	names := at.freeNames()
	for _, c := range all {
		odds := tacticModel.Weights[scored] * c.features[scored]
		if at.uses(useUsage) {
			odds = at.describe(c, names)
		}
		c.share = math.Exp(sharpness * odds)
	}
	slices.SortStableFunc(all, func(a, b *candidate) int { return cmp.Compare(b.share, a.share) })
	total := 0.0
	for _, c := range all[:min(len(all), keptCandidates)] {
		total += c.share
	}
	for _, c := range all {
		c.share /= total
	}
	return all
}

func (at *site) byUsage(of func(string) *[features]float64) {
	for place, guide := range at.guides {
		weight := 1 / math.Sqrt(float64(place+1))
		for i, before := range guide.Before {
			if before != at.path.Last && i >= longestGuide {
				continue
			}
			found := of(guide.Tactics[i])
			found[guided] = max(found[guided], weight)
			found[inTurn] = max(found[inTurn], weight*truth(before == at.path.Last))
		}
	}
	if last, _ := at.Library.Use(at.path.Last); last != nil {
		for _, text := range last.Followers {
			of(text)[follows] += 1 / float64(len(last.Followers)+1)
		}
	}
}

// describe adds the features that need no evidence from elsewhere, and returns the log-odds.
func (at *site) describe(c *candidate, names map[string]bool) float64 {
	found := &c.features
	found[follows] = math.Sqrt(found[follows])
	found[lift] = at.Library.Lift(at.lastVerb, at.Library.Function(c.Tactic).Verb)
	if use, age := at.Library.Use(c.Text); use != nil {
		found[lately] = 1 / math.Sqrt(float64(age))
		found[popular] = math.Log1p(float64(use.Proofs)) / 3
	}
	for _, name := range c.Theorems {
		found[naming] = 1
		found[wellNamed] += at.premises.Standing(name) / float64(len(c.Theorems))
	}
	found[strangers] = truth(slices.ContainsFunc(c.Variables, func(name string) bool { return !names[name] }))
	found[repeats] = truth(c.Text == at.path.Last)
	return tacticModel.Odds(found[:])
}

func (at *site) freeNames() map[string]bool {
	names := map[string]bool{}
	for _, v := range at.variables {
		names[v.Name] = true
	}
	maps.Copy(names, at.constants)
	return names
}

// recordedStages offer the tactics of earlier proofs, as they are and varied.
var recordedStages = []stage{
	{needs: needs(useAnalogy), studies: true, list: analogies},
	{request: "recorded", studies: true, list: bestRecorded},
	{request: "other recorded", needs: needs(useFurther, useRecorded), studies: true, widens: true, list: otherRecorded},
}

func bestRecorded(at *site) {
	const renamings, variedForms = 2, 6
	var forms []*candidate
	votes := map[string]float64{} // tactics that differ only in their hole pool theirs
	best := at.candidates[:min(len(at.candidates), keptCandidates)]
	for _, c := range best {
		if at.uses(useRecorded) {
			at.vary("recorded", c, c.Tactic, c.share)
		}
		inGoal := slices.ContainsFunc(at.variables, func(v library.Variable) bool { return v.Name == c.Variable })
		if c.Variable != "" && !inGoal && at.uses(useArguments) {
			for _, v := range at.variables[:min(len(at.variables), renamings)] {
				at.vary("recorded with a variable", c, c.WithVariable(v.Name), c.share, at.describeTerm(v.Term)...)
			}
		}
		if c.Hole != tactic.NoHole && at.uses(useHoles) && at.Library.Function(c.Tactic).Kind != tactic.Proving {
			if _, known := votes[c.Frame]; !known {
				forms = append(forms, c)
			}
			votes[c.Frame] += c.share
		}
	}
	if at.uses(useRuns) {
		at.offerRuns(best)
	}
	slices.SortStableFunc(forms, func(a, b *candidate) int { return cmp.Compare(votes[b.Frame], votes[a.Frame]) })
	for _, form := range forms[:min(len(forms), variedForms)] {
		at.fillHole(form, votes[form.Frame])
	}
}

// otherRecorded asks the predictor for more each time.
func otherRecorded(at *site) {
	names := at.freeNames()
	for _, ranked := range at.predict(tacticsAsked * (at.width + 2)) {
		if !at.offered[ranked.Text] {
			c := &candidate{Recorded: at.Library.Recorded(ranked.Text, at.Outline)}
			at.describe(c, names)
			at.vary("other recorded", c, c.Tactic, 0)
		}
	}
}

func (at *site) fillHole(form *candidate, votes float64) {
	if form.Hole == tactic.ListHole {
		at.vary("hole with three", form, form.With(at.applying(3)), votes)
		at.vary("hole with seven", form, form.With(at.rewriting(7)), votes)
		return
	}
	fits := func(th *premise) bool { return concludes(th) || mentions(th) }
	for _, th := range at.choose(library.ToProve, 3, fits) {
		at.vary("hole with a theorem", form, form.With(tactic.Theorem(th.Name)), votes)
	}
}

// offerRuns offers the best recorded tactics together with those that keep coming after them. The
// goals in between are then not studied.
func (at *site) offerRuns(best []*candidate) {
	const heads, longest = 6, 4
	for _, c := range best[:min(len(best), heads)] {
		texts, run, share := []string{c.Text}, c.Tactic, c.share
		for len(texts) < longest {
			next, often := at.Library.Sequel(texts[len(texts)-1])
			if next == "" || slices.Contains(texts, next) {
				break
			}
			texts, share = append(texts, next), share*often
			run = tactic.Then(run, at.Library.Recorded(next, at.Outline).Tactic)
		}
		if len(texts) > 1 {
			at.offer(at.Library.Function(c.Tactic).Kind, "run", run, shareFeature(share))
		}
	}
}

// shareFeature says how likely a person would be to choose a tactic.
func shareFeature(share float64) score.Value {
	const least = 1e-3
	return score.Is("share of people's choices", math.Log1p(share/least)/2)
}

// vary adds a recorded tactic, or a variation of one. Its kind can only be told from its name.
func (at *site) vary(way string, c *candidate, t tactic.Tactic, share float64, more ...score.Value) {
	m := search.Move{Kind: at.Library.Function(t).Kind, Tactic: t, Origin: c.Text, Recurs: true}
	m.Text, m.Theorems = t.Print()
	theorems := c.Theorems
	if m.Text == c.Text && c.Hole == tactic.ListHole {
		m.Theorems = c.List
	} else if m.Text != c.Text && c.Hole != tactic.NoHole {
		theorems, m.Recurs = t.Theorems(), m.Theorems == nil
	}
	const usualLength = 40 // bytes
	more = append(more, shareFeature(share), score.Count("length of text", len(m.Text)/usualLength),
		score.Flag("quotes", strings.ContainsAny(m.Text, "‘`")))
	for i, x := range c.features {
		if i != lift && x != 0 { // which every move has
			more = append(more, score.Is("recorded: "+featureNames[i], x))
		}
	}
	if use, _ := at.Library.Use(c.Text); use != nil && use.Calls > 0 {
		more = append(more, timeFeature("latest recorded time", use.Took),
			score.Is("share of calls that closed", float64(use.Closes)/float64(use.Calls)))
	}
	at.add(m, way, theorems, more)
}
