package server

import (
	"context"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/lexer"

	"espalier/internal/cache"
)

// documentLimits refuses, by its tokens alone, a document that would be slow to validate:
// GraphQL compares each pair of fields with one name, and each pair of fragments.
type documentLimits struct{ depth, tokens int }

func (documentLimits) ExtensionName() string                   { return "DocumentLimits" }
func (documentLimits) Validate(graphql.ExecutableSchema) error { return nil }

func (l documentLimits) MutateOperationParameters(_ context.Context, request *graphql.RawParams) *gqlerror.Error {
	const mostRepeats, mostNesting = 500, 100
	scanner, seen := lexer.New(&ast.Source{Input: request.Query}), map[string]int{}
	nesting, inArguments := 0, false
	for read := 0; read <= l.tokens; read++ {
		token, _ := scanner.ReadToken() // The parser words a fault of syntax.
		if token.Kind == lexer.Invalid || token.Kind == lexer.EOF {
			break
		}
		switch token.Kind {
		case lexer.Comment:
			read-- // Comments must not use up the scan.
		case lexer.BraceL, lexer.BracketL:
			if nesting++; nesting > max(mostNesting, 2*l.depth) {
				return limitError("the operation is over %d levels deep, and the limit is %d", nesting-1, l.depth)
			}
		case lexer.BraceR, lexer.BracketR:
			nesting--
		case lexer.ParenL, lexer.ParenR:
			inArguments = token.Kind == lexer.ParenL
		case lexer.Name, lexer.Spread:
			if inArguments {
				continue
			}
			if seen[token.Value]++; seen[token.Value] > mostRepeats {
				return limitError("the operation repeats one field, or spreads fragments, more than %d times; split it", mostRepeats)
			}
		}
	}
	return nil
}

// documents keeps validated operations, which clients mostly repeat.
type documents struct {
	*cache.Cache[string, *ast.QueryDocument]
}

func newDocuments() documents { return documents{cache.New[string, *ast.QueryDocument](16 << 20)} }

func (d documents) Get(_ context.Context, query string) (*ast.QueryDocument, bool) {
	return d.Cache.Get(query)
}

func (d documents) Add(_ context.Context, query string, document *ast.QueryDocument) {
	const bytesPerCharacter = 100
	d.Put(query, document, bytesPerCharacter*int64(len(query)))
}
