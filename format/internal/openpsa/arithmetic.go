package openpsa

import (
	"math"
	"slices"

	"espalier/format/internal/source"
	"espalier/format/internal/xmltree"
	"espalier/internal/phrase"
)

var unary = map[string]func(float64) float64{
	"neg": func(x float64) float64 { return -x }, "not": func(x float64) float64 { return truth(x == 0) },
	"abs": math.Abs, "acos": math.Acos, "asin": math.Asin, "atan": math.Atan, "cos": math.Cos, "cosh": math.Cosh,
	"exp": math.Exp, "log": math.Log, "log10": math.Log10, "sin": math.Sin, "sinh": math.Sinh, "tan": math.Tan,
	"tanh": math.Tanh, "sqrt": math.Sqrt, "ceil": math.Ceil, "floor": math.Floor,
}

// binary holds the means of the deviates too.
var binary = map[string]func(a, b float64) float64{
	"pow": math.Pow, "mod": func(a, b float64) float64 { return math.Mod(math.Trunc(a), math.Trunc(b)) },
	"eq": func(a, b float64) float64 { return truth(a == b) }, "df": func(a, b float64) float64 { return truth(a != b) },
	"lt": func(a, b float64) float64 { return truth(a < b) }, "gt": func(a, b float64) float64 { return truth(a > b) },
	"leq": func(a, b float64) float64 { return truth(a <= b) }, "geq": func(a, b float64) float64 { return truth(a >= b) },
	"uniform-deviate":   func(low, high float64) float64 { return (low + high) / 2 },
	"normal-deviate":    func(mean, _ float64) float64 { return mean },
	"lognormal-deviate": func(mu, sigma float64) float64 { return math.Exp(mu + sigma*sigma/2) },
	"gamma-deviate":     func(shape, scale float64) float64 { return shape * scale },
	"beta-deviate":      func(alpha, beta float64) float64 { return alpha / (alpha + beta) },
}

var folded = map[string]func(a, b float64) float64{
	"add": func(a, b float64) float64 { return a + b }, "sub": func(a, b float64) float64 { return a - b },
	"mul": func(a, b float64) float64 { return a * b }, "div": func(a, b float64) float64 { return a / b },
	"and": func(a, b float64) float64 { return truth(a != 0 && b != 0) }, "or": func(a, b float64) float64 { return truth(a != 0 || b != 0) },
	"min": math.Min, "max": math.Max, "mean": func(a, b float64) float64 { return a + b },
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func calculate(e *xmltree.Element, args []quantity) (quantity, error) {
	x, timed := make([]float64, len(args)), []int{}
	for i, arg := range args {
		if x[i] = arg.value; arg.timed {
			timed = append(timed, i)
		}
	}
	value, known := operate(e.Name, x)
	if !known {
		return quantity{}, source.Invalidf(e.Place, "<%s> with %s is not a supported expression", e.Name, phrase.Count(len(x), "argument"))
	}
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return quantity{}, source.Invalidf(e.Place, "<%s> has no finite value for %v", e.Name, x[:min(len(x), 5)])
	}
	q := quantity{value: value, timed: len(timed) > 0}
	if len(timed) == 1 && (e.Name == "mul" || e.Name == "div" && timed[0] == 0) {
		x[timed[0]] = 1
		factor, _ := operate(e.Name, x)
		q.law = args[timed[0]].times(factor).law
	}
	return q, nil
}

func operate(name string, x []float64) (value float64, known bool) {
	switch n := len(x); {
	case name == "pi" && n == 0:
		return math.Pi, true
	case unary[name] != nil && n == 1:
		return unary[name](x[0]), true
	case binary[name] != nil && n == 2:
		return binary[name](x[0], x[1]), true
	case name == "lognormal-deviate" && n == 3:
		return x[0], true
	case folded[name] != nil && n >= 1:
		value = x[0]
		for _, next := range x[1:] {
			value = folded[name](value, next)
		}
		if name == "mean" {
			value /= float64(n)
		}
		return value, true
	case name == "ite" && n == 3, name == "switch" && n%2 == 1:
		for ; len(x) > 1 && x[0] == 0; x = x[2:] {
		}
		return x[min(1, len(x)-1)], true
	case name == "histogram" && n%2 == 1:
		low, weights := x[0], 0.0
		for bin := range slices.Chunk(x[1:], 2) {
			value, weights, low = value+(low+bin[0])/2*bin[1], weights+bin[1], bin[0]
		}
		return value / weights, true
	}
	return 0, false
}
