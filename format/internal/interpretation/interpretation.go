// Package interpretation reads users' metrics: functions, semirings and matrices, in YAML or JSON.
package interpretation

import (
	"cmp"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"espalier/format/internal/formula"
	"espalier/format/internal/lex"
	"espalier/format/internal/source"
	"espalier/format/internal/yamltree"
	"espalier/graph"
	"espalier/internal/phrase"
	"espalier/semantics"
)

type fields = map[string]yamltree.Node

// Read returns the metric that a text defines.
func Read(text source.Text) (*semantics.Metric, error) {
	root, err := yamltree.Read(text)
	if err != nil {
		return nil, err
	}
	f := root.Fields("name", "attribute", "metric", "functions", "semiring", "matrices")
	name := cmp.Or(optionalText(f, "name"), "the interpretation")
	_, functions := f["functions"]
	_, semiring := f["semiring"]
	_, matrices := f["matrices"]
	var m *semantics.Metric
	switch attribute := optionalText(f, "attribute"); {
	case root.Err() != nil:
	case matrices && !functions && !semiring && attribute == "":
		m = readMatrices(name, f)
	case functions == semiring || matrices || attribute == "" || optionalText(f, "metric") != "":
		root.Failf("an interpretation has an attribute with either functions or a semiring, or else matrices with an optional metric")
	case functions:
		m = readFunctions(name, attribute, f["functions"])
	default:
		m = readSemiring(name, attribute, f["semiring"])
	}
	return m, root.Err()
}

func optionalText(f fields, key string) string {
	if node, given := f[key]; given {
		return node.Text()
	}
	return ""
}

func compile(node yamltree.Node, arguments ...string) *formula.Formula {
	f, err := formula.Compile(node.Text(), arguments...)
	node.Fail(err)
	return f
}

func readFunctions(name, attribute string, node yamltree.Node) *semantics.Metric {
	formulas := map[string]semantics.Formula{}
	for _, entry := range node.Entries() {
		key := entry.Key.Text()
		if kind, builtIn := lex.GateKind(key); builtIn || kind == graph.Step {
			key = string(kind)
		}
		if key == string(graph.Step) {
			f := compile(entry.Value, "v")
			formulas[key] = func(value []float64, _ int) (float64, error) { return f.Run(formula.Arguments{V: value[0]}) }
		} else if f := compile(entry.Value, "x", "k", "a", "b"); f != nil {
			if f.Uses("x") && f.Uses("b") {
				entry.Value.Failf("a formula takes either the list x, or a and b to be folded over it")
			}
			formulas[key] = gateFormula(f)
		}
	}
	return semantics.FunctionMetric(name, attribute, formulas)
}

func gateFormula(f *formula.Formula) semantics.Formula {
	return func(children []float64, k int) (result float64, err error) {
		if !f.Uses("a") && !f.Uses("b") {
			return f.Run(formula.Arguments{X: children, K: k})
		}
		if len(children) == 0 {
			return 0, source.Invalidf(graph.Place{}, "it uses a, and the gate has no children")
		}
		if result = children[0]; !f.Uses("b") {
			return f.Run(formula.Arguments{A: result, X: children, K: k})
		}
		for _, child := range children[1:] {
			if result, err = f.Run(formula.Arguments{A: result, B: child, K: k}); err != nil {
				break
			}
		}
		return result, err
	}
}

func readSemiring(name, attribute string, node yamltree.Node) *semantics.Metric {
	f := node.Fields("add", "multiply", "zero", "one", "range")
	for _, key := range []string{"add", "multiply", "zero", "one"} {
		if _, given := f[key]; !given {
			node.Failf("the semiring has no %s", key)
			return nil
		}
	}
	operation := func(node yamltree.Node) func(a, b float64) float64 {
		compiled := compile(node, "a", "b")
		return func(a, b float64) float64 {
			result, err := compiled.Run(formula.Arguments{A: a, B: b})
			if err != nil {
				return math.NaN()
			}
			return result
		}
	}
	s := semantics.Semiring[float64]{Zero: f["zero"].Number(), One: f["one"].Number(), Add: operation(f["add"]), Multiply: operation(f["multiply"])}
	limits := []float64{0, math.Inf(1)}
	if given, has := f["range"]; has {
		if limits = numbers(given); len(limits) != 2 {
			given.Failf("a range is a list of the least value and the greatest")
		}
	}
	if node.Err() != nil {
		return nil
	}
	m, err := semantics.SemiringMetric(name, attribute, s, limits[0], limits[1])
	node.Fail(err)
	return m
}

func numbers(list yamltree.Node) (values []float64) {
	for _, item := range list.Items() {
		values = append(values, item.Number())
	}
	return values
}

func readMatrices(name string, f fields) *semantics.Metric {
	base, err := semantics.MetricNamed(cmp.Or(optionalText(f, "metric"), semantics.Probability.Name()))
	if err != nil {
		f["metric"].Fail(err)
		return nil
	}
	var matrices []semantics.Noise
	for _, entry := range f["matrices"].Entries() {
		rows := entry.Value.Items()
		if len(rows) != 2 {
			entry.Value.Failf("a matrix is two rows: the weights of false, and those of true")
			return nil
		}
		noise := semantics.Noise{False: numbers(rows[0]), True: numbers(rows[1])}
		noise.Symbol, noise.Children = symbolOf(entry.Key, max(0, bits.Len(uint(len(noise.False)))-1))
		// Trying it alone puts a fault at its own place.
		_, err := semantics.MatrixMetric(name, base, noise)
		entry.Key.Fail(err)
		matrices = append(matrices, noise)
	}
	m, err := semantics.MatrixMetric(name, base, matrices...)
	f["matrices"].Fail(err)
	return m
}

// symbolOf reads or/2, atleast(2)/3, noisy or step(label). Without a number of children, the matrix's width gives it.
func symbolOf(key yamltree.Node, children int) (graph.Symbol, int) {
	text := key.Text()
	if label, isStep := strings.CutPrefix(text, "step("); isStep && strings.HasSuffix(label, ")") {
		return graph.Symbol{Kind: graph.Step, Name: strings.Trim(label[:len(label)-1], `"`)}, 0
	}
	if at := strings.LastIndexByte(text, '/'); at >= 0 {
		if count, err := strconv.ParseUint(text[at+1:], 10, 16); err == nil {
			text, children = text[:at], int(count)
		}
	}
	word, threshold, _ := strings.Cut(strings.TrimSuffix(text, ")"), "(")
	kind, builtIn := lex.GateKind(word)
	if !builtIn {
		return graph.Symbol{Kind: graph.Declared, Name: text, N: children}, children
	}
	k, err := strconv.Atoi(cmp.Or(threshold, "0"))
	if err != nil {
		key.Failf("%s is not a gate such as or/2 or atleast(2)/3", phrase.Quote(key.Text()))
	}
	return graph.Symbol{Kind: kind, N: k}, children
}
