package format

import (
	"espalier/format/internal/interpretation"
	"espalier/semantics"
)

// ReadInterpretation returns the metric that a YAML or JSON text defines by functions, a semiring or matrices.
func ReadInterpretation(file File, limits Limits) (*semantics.Metric, error) {
	texts, err := newReader(Options{Limits: limits}).decode([]File{file})
	if err != nil {
		return nil, err
	}
	m, err := interpretation.Read(texts[0])
	if err != nil {
		return nil, err
	}
	return m, nil
}
