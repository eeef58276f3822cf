package server

import (
	"context"
	"slices"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"espalier/graph"
)

// operationLimits refuses an operation that is too deep or too complex before
// any of it runs. gqlgen's own measure ignores the sizes of lists.
type operationLimits struct{ depth, complexity int }

const (
	heavyFieldCost = 1000
	// unpagedListSize stands in for lists that take no "first".
	unpagedListSize = 4
)

var heavyFields = []string{
	"draft", "commit", "compose", "rewrite", "evaluate", "attacks", "nodeValues", "importance", "paretoFront",
	"decomposition", "export", "check", "matches", "previewRewrite", "replay", "equivalent", "ruleVerdicts", "commitInterpretation",
	"edit", "extract", "inline", "merge", "upgrade", "previewUpgrade", "diff", "effects", "exportWarnings", "picture", "curve", "report",
}

func (operationLimits) ExtensionName() string                   { return "OperationLimits" }
func (operationLimits) Validate(graphql.ExecutableSchema) error { return nil }

func (l operationLimits) MutateOperationContext(_ context.Context, operation *graphql.OperationContext) *gqlerror.Error {
	m := measurer{variables: operation.Variables, fragments: map[string]measure{}}
	switch total := m.selections(operation.Operation.SelectionSet); {
	case total.depth > l.depth:
		return limitError("the operation is %d levels deep, and the limit is %d", total.depth, l.depth)
	case total.cost > float64(l.complexity):
		return limitError("the operation has a complexity of %.0f, and the limit is %d; ask for fewer fields or smaller pages", total.cost, l.complexity)
	}
	return nil
}

func limitError(format string, args ...any) *gqlerror.Error {
	return gqlerror.WrapPath(nil, graph.Errorf(graph.ErrLimit, graph.Place{}, format, args...))
}

type measure struct {
	depth int
	cost  float64
}

type measurer struct {
	variables map[string]any
	// fragments remembers each measure, or fragments that double would take exponential time.
	fragments map[string]measure
}

func (m measurer) selections(set ast.SelectionSet) measure {
	var total measure
	for _, selection := range set {
		var part measure
		switch s := selection.(type) {
		case *ast.Field:
			part = m.field(s)
		case *ast.InlineFragment:
			part = m.selections(s.SelectionSet)
		case *ast.FragmentSpread:
			var known bool
			if part, known = m.fragments[s.Name]; !known {
				part = m.selections(s.Definition.SelectionSet)
				m.fragments[s.Name] = part
			}
		}
		total = measure{max(total.depth, part.depth), total.cost + part.cost}
	}
	return total
}

func (m measurer) field(f *ast.Field) measure {
	below, own, repeats := m.selections(f.SelectionSet), 1.0, 1.0
	if slices.Contains(heavyFields, f.Name) {
		own = heavyFieldCost
	}
	if first, paged := f.ArgumentMap(m.variables)["first"]; paged {
		count, _ := graphql.UnmarshalFloat(first) // Validation has seen that it is an Int.
		repeats = max(1, count)
	} else if f.Definition.Type.Elem != nil && f.Name != "nodes" && f.Name != "edges" {
		repeats = unpagedListSize
	}
	return measure{below.depth + 1, own + repeats*below.cost}
}
