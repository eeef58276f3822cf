package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"
)

type diffNode struct {
	Name      string `json:"name"`
	Kind      string `json:"kind"`
	Label     string `json:"label"`
	Gate      string `json:"gate,omitempty"`
	Threshold int    `json:"threshold,omitempty"`
	Children  []struct {
		Name string `json:"name"`
	} `json:"children"`
	Values []struct {
		Attribute string `json:"attribute"`
		Value     any    `json:"value"`
	} `json:"values"`
}

func (n *diffNode) String() string {
	text := n.Name + flagged(fmt.Sprintf(" %q", n.Label), n.Label != n.Name)
	for _, v := range n.Values {
		text += fmt.Sprintf(" %s=%v", v.Attribute, v.Value)
	}
	if n.Kind == "STEP" || n.Kind == "INPUT" {
		return strings.ToLower(n.Kind) + " " + text
	}
	arguments := strings.Fields(flagged(fmt.Sprint(n.Threshold), n.Threshold > 0))
	for _, child := range n.Children {
		arguments = append(arguments, child.Name)
	}
	return fmt.Sprintf("%s = %s(%s)", text, cmp.Or(n.Gate, strings.ToLower(n.Kind)), strings.Join(arguments, ", "))
}

type nodeChange struct {
	Before *diffNode `json:"before"`
	After  *diffNode `json:"after"`
	Fields []string  `json:"fields"`
}

type diffResult struct {
	Value   any  `json:"value,omitempty"`
	Outputs any  `json:"outputs,omitempty"`
	Matrix  any  `json:"matrix,omitempty"`
	Exact   bool `json:"exact"`
}

func (r *diffResult) String() string {
	if r == nil {
		return "none"
	}
	for _, v := range []any{r.Value, r.Outputs, r.Matrix} {
		if number, isNumber := v.(float64); isNumber {
			return fmt.Sprintf("%.12g", number)
		} else if v != nil {
			return fmt.Sprint(v)
		}
	}
	return "not exact"
}

type diff struct {
	Nodes        []nodeChange `json:"nodes"`
	PortsChanged bool         `json:"portsChanged"`
	Uses         []struct {
		Before string `json:"before,omitempty"`
		After  string `json:"after,omitempty"`
	} `json:"uses"`
	Effects []struct {
		Metric    string      `json:"metric"`
		Semantics string      `json:"semantics"`
		Before    *diffResult `json:"before"`
		After     *diffResult `json:"after"`
		Problem   string      `json:"problem,omitempty"`
	} `json:"effects"`
}

func newDiff() *cobra.Command {
	return remoteCommand("diff REF REF", "Show what differs between two versions, and what that does to each metric", cobra.ExactArgs(2), func(r *remote, args []string) error {
		const node, result = "{ name kind label gate threshold children { name } values { attribute value } }", "{ value outputs matrix exact }"
		var d diff
		refs := variables{"from": args[0], "to": args[1]}
		err := r.query(&d, `query ($from: String!, $to: String!) { diff(from: $from, to: $to) {
			portsChanged uses { before after } effects { metric semantics problem before `+result+` after `+result+` } } }`, refs)
		if err == nil {
			d.Nodes, err = list(r, `query ($from: String!, $to: String!, $after: String) { diff(from: $from, to: $to) {
				nodes(after: $after) { nodes { fields before `+node+` after `+node+` }`+pageInfo+` } } }`,
				refs, math.MaxInt, func(d struct{ Nodes page[nodeChange] }) page[nodeChange] { return d.Nodes })
		}
		if err != nil {
			return err
		}
		if r.json {
			return printJSON(d)
		}
		return printText(d.text())
	})
}

func (d diff) text() string {
	var lines [][]string
	add := func(format string, args ...any) { lines = append(lines, []string{fmt.Sprintf(format, args...)}) }
	for _, use := range d.Uses {
		add("uses %s → %s", cmp.Or(use.Before, "nothing"), cmp.Or(use.After, "nothing"))
	}
	for _, change := range d.Nodes {
		if change.Before != nil {
			add("- %s", change.Before)
		}
		if change.After != nil {
			add("+ %s", change.After)
		}
	}
	if d.PortsChanged {
		add("the ports differ")
	}
	for _, e := range d.Effects {
		if e.Before.String() != e.After.String() {
			add("%s %s: %s → %s%s", strings.ReplaceAll(strings.ToLower(e.Semantics), "_", "-"), e.Metric, e.Before, e.After, flagged(" ("+e.Problem+")", e.Problem != ""))
		}
	}
	return table(lines)
}
