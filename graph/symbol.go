package graph

import (
	"fmt"
	"strconv"
)

// Kind is the sort of a symbol.
type Kind string

// The kinds. Their text is what files and stores hold.
const (
	Input    Kind = "input"
	Step     Kind = "step"
	And      Kind = "and"
	Or       Kind = "or"
	AtLeast  Kind = "atleast"
	Not      Kind = "not"
	Xor      Kind = "xor"     // true when an odd number of children are
	Sand     Kind = "sand"    // all children, one after another
	Counter  Kind = "counter" // the first child, unless the second
	True     Kind = "true"
	False    Kind = "false"
	Declared Kind = "declared" // a gate of the user's own signature
)

// Symbol is what a node stands for. Equal symbols have equal meanings under
// every interpretation.
type Symbol struct {
	Kind Kind
	// Name is the label of a Step or the name of a Declared gate, and otherwise empty.
	Name string
	// N is the threshold of AtLeast or the arity of a Declared gate, and otherwise 0.
	N int
}

// IsGate reports whether s is neither a step nor an input.
func (s Symbol) IsGate() bool { return s.Kind != Step && s.Kind != Input }

// String returns s as messages show it.
func (s Symbol) String() string {
	switch s.Kind {
	case Step:
		return "step " + strconv.Quote(s.Name)
	case AtLeast:
		return "atleast " + strconv.Itoa(s.N)
	case Declared:
		return s.Name
	}
	return string(s.Kind)
}

// Check returns an error unless s is well formed and takes that many children.
func (s Symbol) Check(children int) error {
	if problem := s.problem(children); problem != "" {
		return &Error{Cause: ErrInvalid, Message: problem}
	}
	return nil
}

func (s Symbol) problem(children int) string {
	least, exact := 0, true
	switch s.Kind {
	case Input, Step, True, False:
	case And, Or, Sand:
		least, exact = 1, false
	case Xor:
		least, exact = 2, false
	case AtLeast:
		if s.N < 1 {
			return fmt.Sprintf("the threshold of atleast must be 1 or more, not %d", s.N)
		}
		least, exact = s.N, false
	case Not:
		least = 1
	case Counter:
		least = 2
	case Declared:
		least = s.N
	default:
		return fmt.Sprintf("%q is not a kind of node", s.Kind)
	}
	named := s.Kind == Step || s.Kind == Declared
	switch {
	case s.Kind == Declared && s.Name == "":
		return "a declared gate needs a name"
	case s.Kind == Step && s.Name == "":
		return "a step needs a label"
	case !named && s.Name != "":
		return fmt.Sprintf("the symbol %s takes no name", s.Kind)
	case s.N != 0 && s.Kind != AtLeast && s.Kind != Declared:
		return fmt.Sprintf("the symbol %s takes no number", s.Kind)
	case exact && children != least:
		return fmt.Sprintf("%s takes %s, not %d", s, countChildren(least), children)
	case children < least:
		return fmt.Sprintf("%s takes at least %s, not %d", s, countChildren(least), children)
	}
	return ""
}

func countChildren(n int) string {
	if n == 1 {
		return "1 child"
	}
	return strconv.Itoa(n) + " children"
}
