package formula

import (
	"math/big"

	"tacticd/holmake/term"
)

// Numeral returns the number that a term writes out, or nil.
func Numeral(t *term.Term) *big.Int {
	if t.Is("0") {
		return new(big.Int)
	}
	if t.Kind != term.Application || !t.Left.Is("NUMERAL") {
		return nil
	}
	n, weight := new(big.Int), big.NewInt(1)
	for t = t.Right; t.Kind == term.Application; t = t.Right {
		n.Add(n, weight)
		if t.Left.Is("BIT2") {
			n.Add(n, weight)
		} else if !t.Left.Is("BIT1") {
			return nil
		}
		weight.Lsh(weight, 1)
	}
	if !t.Is("ZERO") {
		return nil
	}
	return n
}

// Number writes out a natural number.
func Number(n *big.Int) *term.Term {
	if n.Sign() == 0 {
		return term.NewConstant("num", "0", Num)
	}
	return Call("arithmetic", "NUMERAL", Num, binary(n))
}

// binary writes a number with the digits 1 and 2, the least significant outermost.
func binary(n *big.Int) *term.Term {
	if n.Sign() == 0 {
		return term.NewConstant("arithmetic", "ZERO", Num)
	}
	rest := new(big.Int).Sub(n, big.NewInt(1))
	rest.Rsh(rest, 1)
	if n.Bit(0) == 1 {
		return Call("arithmetic", "BIT1", Num, binary(rest))
	}
	return Call("arithmetic", "BIT2", Num, binary(rest))
}
