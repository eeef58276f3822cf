package sqlite

import (
	"context"
	"database/sql"
	"sync"
)

// readers keeps each query prepared, since compiling one costs more than running most.
// Queries take their values as arguments, so there are few of them.
type readers struct {
	*sql.DB
	statements sync.Map
}

func (r *readers) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	statement, known := r.statements.Load(query)
	if !known {
		prepared, err := r.PrepareContext(ctx, query)
		if err != nil {
			return nil, err
		}
		if statement, known = r.statements.LoadOrStore(query, prepared); known {
			_ = prepared.Close() // Another request prepared it first.
		}
	}
	return statement.(*sql.Stmt).QueryContext(ctx, args...)
}
