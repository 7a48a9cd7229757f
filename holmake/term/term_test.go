package term

import (
	"math/rand/v2"
	"testing"
)

var (
	boolean = NewType("min", "bool")
	x, y    = NewVariable("x", boolean), NewVariable("y", boolean)
)

func binary(name string, left, right *Term) *Term {
	return Apply(Apply(NewConstant("bool", name, boolean), left), right)
}

func forall(v, body *Term) *Term { return Apply(NewConstant("bool", "!", boolean), Abstract(v, body)) }

func randomTerm(random *rand.Rand, depth int) *Term {
	names := []string{"a", "1:2", "@", "é;", ""}
	name, ty := names[random.IntN(len(names))], NewType("list", "list", NewType("", "'a"))
	switch choice := random.IntN(min(depth+2, 5)); choice {
	case 0:
		return NewVariable(name, ty)
	case 1:
		return NewConstant("thy", name, boolean)
	case 2:
		return Abstract(NewVariable(name, boolean), randomTerm(random, depth-1))
	}
	return Apply(randomTerm(random, depth-1), randomTerm(random, depth-1))
}

func TestNotationRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var encoder Encoder
	texts := map[string]Goal{}
	for range 300 {
		goal := Goal{[]*Term{randomTerm(random, 3), randomTerm(random, 3)}, randomTerm(random, 7)}
		texts[encoder.Goal(goal)] = goal
	}
	var decoder Decoder
	if err := decoder.Define(encoder.Definitions()); err != nil {
		t.Fatal(err)
	}
	for text, want := range texts {
		if got, err := decoder.Goal(text); err != nil || got.Hash() != want.Hash() || got.String() != want.String() {
			t.Fatalf("%s came back as %s, %v", want, got, err)
		}
	}
}

func TestPrinting(t *testing.T) {
	number := func(name string, inner *Term) *Term { return Apply(NewConstant("arithmetic", name, boolean), inner) }
	five := number("NUMERAL", number("BIT1", number("BIT2", NewConstant("arithmetic", "ZERO", boolean))))
	for want, tm := range map[string]*Term{
		"∀x y. x ∧ y ⇒ x":   forall(x, forall(y, binary("==>", binary(`/\`, x, y), x))),
		"(x ⇒ y) ⇒ (λx. x)": binary("==>", binary("==>", x, y), Abstract(x, x)),
		"x (y + 5)":         Apply(x, binary("+", y, five)),
	} {
		if got := tm.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAlike(t *testing.T) {
	for _, c := range []struct {
		a, b *Term
		want bool
	}{
		{forall(x, x), forall(y, y), true},
		{forall(x, y), forall(y, y), false},
		{forall(x, forall(y, x)), forall(y, forall(x, x)), false},
		{x, y, false},
		{NewVariable("%%genvar%%1", boolean), NewVariable("%%genvar%%2", boolean), true},
	} {
		if got := Alike([]Goal{{Conclusion: c.a}}, []Goal{{Conclusion: c.b}}); got != c.want {
			t.Errorf("%s and %s: %v", c.a, c.b, got)
		}
	}
}

func FuzzDecoder(f *testing.F) {
	f.Add("v1:xt3:min4:bool0;c4:bool1:!'2:'a=@1;\\0;0;", "0")
	f.Fuzz(func(t *testing.T, definitions, text string) {
		var decoder, again Decoder
		if decoder.Define(definitions) != nil {
			return
		}
		if goal, err := decoder.Goal(text); err == nil {
			var encoder Encoder
			text = encoder.Goal(goal)
			_ = again.Define(encoder.Definitions())
			if twin, err := again.Goal(text); err != nil || twin.String() != goal.String() {
				t.Errorf("%s came back as %v, %v", goal, twin, err)
			}
		}
	})
}
