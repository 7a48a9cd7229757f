package host

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"tacticd/plugins/contract"
)

// Source is a theory, or a stretch of one, that can be taught.
type Source struct {
	// Key names the content: equal keys, equal lessons.
	Key string
	// Load returns its calls and theorems, in the form that the predictor wants.
	Load func(*contract.Description) (*contract.Lesson, error)
}

// instance is one model in one process.
type instance struct {
	process *process
	number  uint64
	taught  map[string]bool // keys of sources
}

var errClosed = errors.New("the daemon is stopping")

// loadError is a failure to read a source, which is not the predictor's fault.
type loadError struct{ error }

// maxIdle is how many models a process keeps for later scripts.
const maxIdle = 2

// lease returns the idle model that needs the least teaching, or a new one.
func (h *Host) lease(p *process, sources []Source) *instance {
	h.mu.Lock()
	defer h.mu.Unlock()
	best, most := -1, 0
	for i, idle := range p.idle {
		shared := 0
		for _, source := range sources {
			if idle.taught[source.Key] {
				shared++
			}
		}
		if shared >= most {
			best, most = i, shared
		}
	}
	if best < 0 {
		h.models++
		return &instance{p, h.models, map[string]bool{}}
	}
	in := p.idle[best]
	p.idle = slices.Delete(p.idle, best, best+1)
	return in
}

func (h *Host) giveBack(in *instance) {
	h.mu.Lock()
	keep := len(in.process.idle) < maxIdle
	if keep {
		in.process.idle = append(in.process.idle, in)
	}
	h.mu.Unlock()
	if !keep {
		h.drop(in)
	}
	h.release(in.process)
}

func (h *Host) drop(in *instance) {
	ctx, cancel := context.WithTimeout(context.Background(), h.Patience)
	defer cancel()
	_, _ = in.process.rpc.Drop(ctx, &contract.DropRequest{Model: in.number}) // at worst it wastes its own memory
}

func unimplemented(err error) bool { return status.Code(err) == codes.Unimplemented }

// align makes a model know exactly the sources.
func (h *Host) align(in *instance, sources []Source) error {
	wanted := map[string]bool{}
	for _, source := range sources {
		wanted[source.Key] = true
	}
	var unwanted []string
	for key := range in.taught {
		if !wanted[key] {
			unwanted = append(unwanted, key)
			delete(in.taught, key)
		}
	}
	if len(unwanted) > 0 {
		ctx, cancel := context.WithTimeout(context.Background(), 6*h.Patience)
		defer cancel()
		_, err := in.process.rpc.Forget(ctx, &contract.ForgetRequest{Model: in.number, Theories: unwanted})
		if unimplemented(err) {
			h.drop(in)
			h.mu.Lock()
			h.models++
			in.number, in.taught = h.models, map[string]bool{}
			h.mu.Unlock()
		} else if err != nil {
			return err
		}
	}
	return h.teach(in, slices.DeleteFunc(slices.Clone(sources), func(s Source) bool { return in.taught[s.Key] }))
}

// teach streams sources to a model. The time allowed is for each message, not for all.
func (h *Host) teach(in *instance, sources []Source) error {
	if len(sources) == 0 {
		return nil
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	stalled := time.AfterFunc(6*h.Patience, cancel)
	defer stalled.Stop()
	stream, err := in.process.rpc.Learn(ctx)
	if err != nil {
		return err
	}
sending:
	for _, source := range sources {
		lesson, err := source.Load(in.process.description)
		if err != nil {
			_, _ = stream.CloseAndRecv() // what was sent so far is learned
			return loadError{err}
		}
		in.taught[source.Key] = true
		for _, part := range divide(lesson) {
			part.Model, part.Theory = in.number, source.Key
			if err := stream.Send(part); errors.Is(err, io.EOF) {
				break sending // the reason comes with the answer
			} else if err != nil {
				return err
			}
			stalled.Reset(6 * h.Patience)
		}
	}
	_, err = stream.CloseAndRecv()
	return err
}

// A lesson is cut into messages of about lessonSize bytes. One goal may take up to maxGoal.
const (
	lessonSize = 512 << 10
	maxGoal    = 3 << 20
)

// fit leaves out the text and terms of a goal that would not go into a message.
func fit(goal *contract.Goal) (size int) {
	if goal.GetText() == "" && goal.GetTerms() == nil {
		return 4 * len(goal.GetFeatures())
	}
	if proto.Size(goal) > maxGoal {
		goal.Text, goal.Terms = "", nil
	}
	return proto.Size(goal)
}

func divide(lesson *contract.Lesson) []*contract.Lesson {
	var parts []*contract.Lesson
	size := 0
	room := func(more int) *contract.Lesson {
		if size += more; parts == nil || size > lessonSize {
			parts, size = append(parts, &contract.Lesson{}), more
		}
		return parts[len(parts)-1]
	}
	for _, th := range lesson.GetTheorems() {
		part := room(fit(th.GetStatement()) + len(th.GetName()))
		part.Theorems = append(part.Theorems, th)
	}
	for _, call := range lesson.GetCalls() {
		part := room(fit(call.GetGoal()) + 2*len(call.GetTactic()))
		part.Calls = append(part.Calls, call)
	}
	return parts
}

type rankCall func(context.Context, *contract.Query, ...grpc.CallOption) (*contract.Ranking, error)

// maxText bounds the text of one ranked tactic.
const maxText = 64 << 10

// ranking asks for a ranking and returns it sorted, scaled to [0, 1] and within the query's bounds.
func (h *Host) ranking(call rankCall, q *contract.Query) ([]*contract.Ranked, error) {
	ctx, cancel := context.WithTimeout(context.Background(), h.Patience)
	defer cancel()
	answer, err := call(ctx, q, grpc.MaxCallRecvMsgSize(maxAnswer))
	if err != nil {
		return nil, err
	}
	ranked := answer.GetRanked()
	low, high := float32(0), float32(1)
	for _, r := range ranked {
		if score := float64(r.GetScore()); math.IsNaN(score) || math.IsInf(score, 0) {
			return nil, fmt.Errorf("answers with the score %v", score)
		}
		if strings.TrimSpace(r.GetText()) == "" || len(r.GetText()) > maxText {
			return nil, fmt.Errorf("answers with a text of %d bytes", len(strings.TrimSpace(r.GetText())))
		}
		low, high = min(low, r.GetScore()), max(high, r.GetScore())
	}
	ranked = slices.DeleteFunc(ranked, func(r *contract.Ranked) bool {
		r.Score = (r.GetScore() - low) / (high - low)
		return len(q.GetAmong()) > 0 && !slices.Contains(q.GetAmong(), contract.ID(r.GetText()))
	})
	return best(ranked, q), nil
}

func best(ranked []*contract.Ranked, q *contract.Query) []*contract.Ranked {
	slices.SortStableFunc(ranked, func(a, b *contract.Ranked) int {
		switch {
		case a.GetScore() > b.GetScore():
			return -1
		case a.GetScore() < b.GetScore():
			return 1
		}
		return 0
	})
	return ranked[:min(len(ranked), int(q.GetLimit()))]
}

// explain says in a few words what a predictor did wrong.
func explain(err error) string {
	switch s, isStatus := status.FromError(err); {
	case !isStatus:
		return err.Error()
	case s.Code() == codes.DeadlineExceeded, s.Code() == codes.Canceled:
		return "does not answer in time"
	case s.Code() == codes.Unavailable:
		return "has crashed"
	case s.Code() == codes.ResourceExhausted:
		return "answers with too large a message"
	default:
		return "answers with an error: " + s.Message()
	}
}
