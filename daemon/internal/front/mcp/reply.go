package mcp

import (
	"fmt"
	"maps"
	"strings"
	"unicode/utf8"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"tacticd/daemon/internal/base/api"
)

const (
	// maxReply bounds the text of a reply in bytes, which is some 3,000 tokens.
	maxReply = 8000
	// leastGoal is the room below which a goal says nothing, and is left out.
	leastGoal = 200
	maxNotes  = 3
	maxNote   = 300
)

// entry is one item of a reply. It is given the room that its goals may take, and never cuts the rest.
type entry func(room int) (text string, value any)

// reply is a tool's answer.
type reply struct {
	verdict string
	list    string // the field that has the entries
	entries []entry
	fields  map[string]any // more of the structured content
}

// result fits a reply into the limit. Goals are cut first, and then entries are left off the end. The
// verdict and the first entry always stand.
func (r reply) result(notes []string) *sdk.CallToolResult {
	notes = notes[:min(len(notes), maxNotes)]
	var ending string
	for i, note := range notes {
		notes[i] = cut(note, maxNote)
		ending += "\nnote: " + notes[i]
	}
	const omission = "\n[%d more are left out: ask about one place]"
	space := maxReply - len(r.verdict) - len(ending) - len(omission) - len("9999")
	whole, _ := r.render(maxReply * maxReply)
	room := maxReply
	texts, values := r.render(room)
	for size(texts) > space && room > 0 {
		if room -= room/8 + 1; room < leastGoal {
			room = 0
		}
		texts, values = r.render(room)
	}
	for size(texts) > space && len(texts) > 1 {
		texts, values = texts[:len(texts)-1], values[:len(values)-1]
	}
	text := strings.Join(append([]string{r.verdict}, texts...), "\n")
	structured := map[string]any{"verdict": r.verdict, "cut": strings.Join(texts, "") != strings.Join(whole, "")}
	if omitted := len(r.entries) - len(texts); omitted > 0 {
		text += fmt.Sprintf(omission, omitted)
		structured["omitted"] = omitted
	}
	if r.list != "" {
		structured[r.list] = values
	}
	if len(notes) > 0 {
		structured["notes"] = notes
	}
	maps.Copy(structured, r.fields)
	return &sdk.CallToolResult{Content: []sdk.Content{&sdk.TextContent{Text: text + ending}}, StructuredContent: structured}
}

func (r reply) render(room int) (texts []string, values []any) {
	values = []any{}
	for _, e := range r.entries {
		text, value := e(room)
		texts, values = append(texts, text), append(values, value)
	}
	return texts, values
}

func size(lines []string) (bytes int) {
	for _, line := range lines {
		bytes += len(line) + 1
	}
	return bytes
}

// cut takes the middle out of a text that lacks room. More of the end stays, where a goal has its conclusion.
func cut(text string, room int) string {
	const gap = " […] "
	if len(text) <= room {
		return text
	}
	room = max(room-len(gap), 0)
	head, tail := room/3, len(text)-(room-room/3)
	for head > 0 && !utf8.RuneStart(text[head]) {
		head--
	}
	for tail < len(text) && !utf8.RuneStart(text[tail]) {
		tail++
	}
	return text[:head] + gap + text[tail:]
}

// cutAll shares some room among goals. Those for which none is left are counted in a last line.
func cutAll(goals []string, room int) []string {
	if size(goals) <= room {
		return append([]string{}, goals...)
	}
	shown := min(len(goals), room/leastGoal)
	kept := make([]string, shown)
	for i := range kept {
		kept[i] = cut(goals[i], room/(shown-i))
		room -= len(kept[i])
	}
	if shown < len(goals) {
		kept = append(kept, "[… "+api.Count(len(goals)-shown, "goal")+" not shown]")
	}
	return kept
}

// cutGoal gives the conclusion what it needs, up to half of the room if the assumptions need the rest.
// The newest of those have the first claim on it.
func cutGoal(goal api.Goal, room int) api.Goal {
	const label = len("99.  ")
	cutOne := api.Goal{Conclusion: cut(goal.Conclusion, max(room/2, room-size(goal.Assumptions)))}
	cutOne.Assumptions = make([]string, len(goal.Assumptions))
	room -= len(cutOne.Conclusion)
	for i := len(goal.Assumptions) - 1; i >= 0; i-- {
		if room < leastGoal/4 && size(goal.Assumptions[:i+1]) > room {
			omitted := "[… " + api.Count(i+1, "older assumption") + " not shown]"
			cutOne.Assumptions = append([]string{omitted}, cutOne.Assumptions[i+1:]...)
			break
		}
		cutOne.Assumptions[i] = cut(goal.Assumptions[i], max(room/2, room-size(goal.Assumptions[:i])))
		room -= len(cutOne.Assumptions[i]) + label
	}
	return cutOne
}
