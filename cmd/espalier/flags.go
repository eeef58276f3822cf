package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"espalier/format"
	"espalier/semantics"
)

// choice is a flag with a fixed set of values.
type choice[T ~string] struct {
	value   *T
	allowed []T
}

func choiceFlag[T ~string](flags *pflag.FlagSet, value *T, name string, allowed []T, usage string) {
	c := choice[T]{value, allowed}
	flags.Var(c, name, usage+": "+c.list())
}

func (c choice[T]) list() string {
	names := make([]string, len(c.allowed))
	for i, name := range c.allowed {
		names[i] = string(name)
	}
	return strings.Join(names, ", ")
}

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return "name" }

func (c choice[T]) Set(text string) error {
	if *c.value = T(strings.ToLower(text)); !slices.Contains(c.allowed, *c.value) {
		return errors.New("choose one of " + c.list())
	}
	return nil
}

var bothSemantics = []semantics.Semantics{semantics.Propositional, semantics.BottomUp}

type metricFlag struct{ metric **semantics.Metric }

func (f metricFlag) Type() string { return "metric" }

func (f metricFlag) String() string {
	if *f.metric == nil {
		return ""
	}
	return (*f.metric).Name()
}

func (f metricFlag) Set(text string) (err error) {
	*f.metric, err = semantics.MetricNamed(strings.ToLower(text))
	return err
}

func metricNames() string {
	var names []string
	for _, m := range semantics.Metrics() {
		names = append(names, m.Name())
	}
	return strings.Join(names, ", ")
}

// byteSize is a flag such as 512MB or 4GB. Units count in 1024s.
type byteSize struct{ bytes *int64 }

func sizeFlag(flags *pflag.FlagSet, bytes *int64, name string, initial int64, usage string) {
	*bytes = initial
	flags.Var(byteSize{bytes}, name, usage)
}

const sizeUnits = "KMGT"

func (byteSize) Type() string { return "size" }

func (s byteSize) String() string {
	count, unit := *s.bytes, ""
	for i := 0; i < len(sizeUnits) && count >= 1024 && count%1024 == 0; i++ {
		count, unit = count/1024, sizeUnits[i:i+1]
	}
	return fmt.Sprintf("%d%sB", count, unit)
}

func (s byteSize) Set(text string) error {
	digits := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	shift := 0
	if digits != "" {
		if unit := strings.IndexByte(sizeUnits, digits[len(digits)-1]); unit >= 0 {
			digits, shift = digits[:len(digits)-1], 10*(unit+1)
		}
	}
	count, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if count *= float64(int64(1) << shift); err == nil && count >= 1 && count < 1<<60 {
		*s.bytes = int64(count)
		return nil
	}
	return errors.New("give a size such as 512MB or 4GB")
}

// positive is a flag for a count of 1 or more.
type positive struct{ count *int }

func positiveFlag(flags *pflag.FlagSet, count *int, name string, initial int, usage string) {
	*count = initial
	flags.Var(positive{count}, name, usage)
}

func (positive) Type() string     { return "int" }
func (p positive) String() string { return strconv.Itoa(*p.count) }

func (p positive) Set(text string) error {
	count, err := strconv.ParseUint(text, 10, 31)
	if err != nil || count == 0 {
		return errors.New("give a whole number of 1 or more")
	}
	*p.count = int(count)
	return nil
}

func addReadingLimits(flags *pflag.FlagSet, limits *format.Limits) {
	sizeFlag(flags, &limits.Bytes, "max-bytes", format.DefaultBytes, "largest file or request")
	positiveFlag(flags, &limits.Nodes, "max-nodes", format.DefaultNodes, "most nodes in a model, with instances expanded")
	positiveFlag(flags, &limits.Nesting, "max-nesting", format.DefaultNesting, "deepest nesting in a text")
}

// addBudget takes the defaults from the budget as it is.
func addBudget(flags *pflag.FlagSet, budget *semantics.Budget) {
	flags.Var(timeBudget{&budget.Time}, "timeout", "time budget of an evaluation, such as 60s; 0 is none")
	sizeFlag(flags, &budget.Memory, "memory", budget.Memory, "memory budget of an evaluation")
	positiveFlag(flags, &budget.MatrixPorts, "max-ports", semantics.DefaultMatrixPorts, "most ports of a component whose matrix is given")
}

// timeBudget is a flag for a duration that is not negative.
type timeBudget struct{ duration *time.Duration }

func (timeBudget) Type() string     { return "duration" }
func (b timeBudget) String() string { return b.duration.String() }

func (b timeBudget) Set(text string) (err error) {
	if *b.duration, err = time.ParseDuration(text); err != nil || *b.duration < 0 {
		return errors.New("give a time such as 500ms, 60s or 2h")
	}
	return nil
}

// optionalNumber is a flag that is nil until it is given.
type optionalNumber struct{ value **float64 }

func (optionalNumber) Type() string { return "number" }

func (o optionalNumber) String() string {
	if *o.value == nil {
		return ""
	}
	return fmt.Sprint(**o.value)
}

func (o optionalNumber) Set(text string) error {
	value, err := format.ParseNumber(text)
	*o.value = &value
	return err
}
