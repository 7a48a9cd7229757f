package mcp

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"tacticd/daemon/internal/base/api"
)

func TestAReplyFitsAndKeepsItsVerdict(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	terms := func(most int) (all []string) {
		for range random.IntN(most) {
			all = append(all, "∀"+strings.Repeat("x ⇒ ", random.IntN(1<<random.IntN(11)))+"end")
		}
		return all
	}
	for round := range 200 {
		r, bytes := reply{verdict: "3 left open", list: "results"}, 0
		for i := range 1 + random.IntN(1<<random.IntN(7)) {
			goals := terms(1 << random.IntN(7))
			bytes += size(goals)
			r.entries = append(r.entries, func(room int) (string, any) {
				if round%2 == 0 {
					return fmt.Sprint("item ", i, api.GoalLines(cutAll(goals, room))), i
				}
				return fmt.Sprint("item ", i, "\n", cutGoal(api.Goal{Assumptions: goals, Conclusion: "done"}, max(room, leastGoal))), i
			})
		}
		result := r.result(terms(6))
		text := result.Content[0].(*sdk.TextContent).Text
		if len(text) > maxReply || !strings.HasPrefix(text, "3 left open\nitem 0") || !utf8.ValidString(text) {
			t.Fatalf("round %d has %d bytes:\n%s", round, len(text), text)
		}
		if isCut := result.StructuredContent.(map[string]any)["cut"].(bool); bytes > maxReply && !isCut || bytes < maxReply/8 && isCut {
			t.Fatalf("round %d: goals of %d bytes, and cut is %v", round, bytes, isCut)
		}
	}
}

func TestACutGoalKeepsItsEnd(t *testing.T) {
	goal := api.Goal{Assumptions: []string{"oldest", strings.Repeat("long ", 500), "newest"}, Conclusion: "wanted"}
	if shown := cutGoal(goal, 300); shown.Conclusion != "wanted" || shown.Assumptions[2] != "newest" || len(shown.Assumptions[1]) > 300 {
		t.Errorf("%+v", shown)
	}
}
