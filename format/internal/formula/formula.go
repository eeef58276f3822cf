// Package formula runs users' arithmetic in a sandbox. Only the syntax listed
// here is let through to the expression library, so a formula can reach nothing
// but its arguments, and its cost is known before it runs.
package formula

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"espalier/graph"
	"espalier/internal/phrase"
)

// Arguments are what a formula can see.
type Arguments struct {
	A        float64   `expr:"a"`
	B        float64   `expr:"b"`
	V        float64   `expr:"v"`
	K        int       `expr:"k"`
	X        []float64 `expr:"x"`
	Infinity float64
}

const (
	longestText = 2000
	// mostCost bounds one call: the formula's parts, times the lengths of the lists that they may go through.
	mostCost = 50_000_000
)

// Formula is safe for concurrent use.
type Formula struct {
	program  *vm.Program
	machines sync.Pool
	shape
}

// shape is what a formula is made of.
type shape struct {
	allowed []string
	uses    map[string]bool
	parts   int
	// loops is 1 if something is done for each item of a list, and otherwise 0.
	loops int
	err   error
}

var (
	operators = []string{"+", "-", "*", "/", "^", "**", "<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "&&", "||", "!"}
	looping   = []string{"map", "filter", "reduce", "count", "all", "any"}
	builtIn   = append([]string{"min", "max", "sum", "mean", "median", "abs", "floor", "ceil", "round", "len", "sort", "take"}, looping...)
	unary     = map[string]func(float64) float64{"exp": math.Exp, "log": math.Log, "sqrt": math.Sqrt}
)

// Compile checks a formula that may use the given arguments.
func Compile(text string, arguments ...string) (*Formula, error) {
	if len(text) > longestText {
		return nil, graph.Errorf(graph.ErrLimit, graph.Place{}, "a formula has at most %d characters", longestText)
	}
	f := &Formula{shape: shape{allowed: arguments, uses: map[string]bool{}}}
	f.machines.New = func() any { return new(vm.VM) }
	tree, err := parser.Parse(text)
	if err == nil {
		ast.Walk(&tree.Node, &f.shape)
		err = f.err
	}
	if err == nil {
		options := []expr.Option{expr.Env(Arguments{}), expr.AsFloat64(), expr.Optimize(false), expr.Patch(floats{}), expr.Function("product", product, new(func(any) float64))}
		for name, function := range unary {
			options = append(options, expr.Function(name, func(args ...any) (any, error) { return function(args[0].(float64)), nil }, new(func(float64) float64)))
		}
		f.program, err = expr.Compile(text, options...)
	}
	if err != nil {
		return nil, plain(err)
	}
	return f, nil
}

func plain(err error) error {
	message := err.Error()
	if placed, ok := errors.AsType[*file.Error](err); ok {
		message = placed.Message
	}
	return graph.Errorf(graph.ErrInvalid, graph.Place{}, "%s", message)
}

// Visit implements ast.Visitor.
func (s *shape) Visit(node *ast.Node) {
	s.parts++
	refuse := func(allowed bool, format string, args ...any) {
		if !allowed && s.err == nil {
			s.err = fmt.Errorf(format, args...)
		}
	}
	switch n := (*node).(type) {
	case *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.ConditionalNode, *ast.PointerNode, *ast.CallNode, *ast.MemberNode, *ast.ArrayNode:
	case *ast.IdentifierNode:
		s.uses[n.Value] = true
		known := slices.Concat(s.allowed, []string{"Infinity", "product"}, slices.Collect(maps.Keys(unary)))
		refuse(slices.Contains(known, n.Value), "%s is not known here, only %s", phrase.Quote(n.Value), phrase.List(s.allowed))
	case *ast.UnaryNode:
		refuse(slices.Contains(operators, n.Operator), "a formula cannot use %s", n.Operator)
	case *ast.BinaryNode:
		refuse(slices.Contains(operators, n.Operator), "a formula cannot use %s", n.Operator)
	case *ast.BuiltinNode:
		refuse(slices.Contains(builtIn, n.Name), "a formula cannot use %s", n.Name)
	case *ast.PredicateNode:
		refuse(ast.Find(n.Node, func(inner ast.Node) bool { _, loop := inner.(*ast.PredicateNode); return loop }) == nil, "a loop cannot hold another")
		s.loops = 1
		refuse(ast.Find(n.Node, func(inner ast.Node) bool { _, list := inner.(*ast.ArrayNode); return list }) == nil, "a loop cannot make lists")
	default:
		refuse(false, "a formula is arithmetic, and cannot hold %s", phrase.Quote(n.String()))
	}
}

// floats makes arithmetic on whole numbers floating-point, where it cannot wrap around.
type floats struct{}

// Visit implements ast.Visitor.
func (floats) Visit(node *ast.Node) {
	if binary, ok := (*node).(*ast.BinaryNode); ok && binary.Operator == "*" {
		binary.Left = &ast.BuiltinNode{Name: "float", Arguments: []ast.Node{binary.Left}}
	}
	if whole, ok := (*node).(*ast.IntegerNode); ok && whole.Value > math.MaxInt32 {
		ast.Patch(node, &ast.FloatNode{Value: float64(whole.Value)})
	}
}

func product(args ...any) (any, error) {
	result := 1.0
	switch list := args[0].(type) {
	case []float64:
		for _, item := range list {
			result *= item
		}
	case []any:
		for _, item := range list {
			switch number := item.(type) {
			case float64:
				result *= number
			case int:
				result *= float64(number)
			default:
				return nil, errors.New("product takes a list of numbers")
			}
		}
	default:
		return nil, errors.New("product takes a list")
	}
	return result, nil
}

// Uses reports whether the formula mentions an argument.
func (f *Formula) Uses(argument string) bool { return f.uses[argument] }

// Run evaluates the formula.
func (f *Formula) Run(arguments Arguments) (float64, error) {
	longest := len(arguments.X)
	if f.loops > 0 {
		longest += f.parts
	}
	if cost := float64(f.parts) * math.Pow(float64(longest), float64(1+f.loops)); cost > mostCost {
		return 0, graph.Errorf(graph.ErrLimit, graph.Place{}, "it could take %.3g operations, and the limit is %d", cost, mostCost)
	}
	machine := f.machines.Get().(*vm.VM)
	defer f.machines.Put(machine)
	arguments.Infinity = math.Inf(1)
	result, err := machine.Run(f.program, arguments)
	if err != nil {
		return 0, plain(err)
	}
	number, ok := result.(float64)
	if !ok {
		return 0, graph.Errorf(graph.ErrInvalid, graph.Place{}, "the result is not a number")
	}
	return number, nil
}
