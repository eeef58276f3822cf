package api

import (
	"encoding/json"
	"fmt"
	"io"

	"espalier/format"
	"espalier/graph"
	"espalier/semantics"
)

// Value is the scalar for metrics' values, which Float cannot carry: it has no infinity.
type Value struct{ semantics.Value }

// MarshalGQL writes the value as the CLI's JSON does.
func (v Value) MarshalGQL(w io.Writer) {
	// A value always encodes, and gqlgen notices a failed write itself.
	data, _ := v.MarshalJSON()
	_, _ = w.Write(data)
}

// UnmarshalGQL reads a number, "Infinity" or a Boolean.
func (v *Value) UnmarshalGQL(input any) error {
	switch input.(type) {
	case string, bool, json.Number, int, int64, float64:
		number, err := format.ParseNumber(fmt.Sprint(input))
		v.Value = semantics.Number(number)
		return err
	}
	return graph.Errorf(graph.ErrInvalid, graph.Place{}, `a value is a number, "Infinity" or a Boolean`)
}

func (v *Value) number() float64 { return float64(v.Value.(semantics.Number)) }

func newValue(v semantics.Value) *Value {
	if v == nil {
		return nil
	}
	return &Value{v}
}

func newValues(values []semantics.Value) []*Value {
	if values == nil {
		return nil
	}
	return each(values, newValue)
}
