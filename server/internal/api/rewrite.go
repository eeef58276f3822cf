package api

import (
	"context"

	"espalier/library"
	"espalier/rewrite"
	"espalier/semantics"
)

func (Mutation) Rewrite(ctx context.Context, input RewriteInput) (*RewritePayload, error) {
	request := rewrite.Request{
		Rule: fromEnum[rewrite.Rule](given(input.Rule)), At: given(input.At), Strategy: fromEnum[rewrite.Strategy](given(input.Strategy)),
		Keep: fromEnum[semantics.Semantics](given(input.Keep)), AllowChange: given(input.AllowChange),
	}
	if err := request.Check(); err != nil {
		return nil, invalidf("%v", err)
	}
	target := library.Target{Component: given(input.Component), Parent: given(input.Parent), Message: given(input.Message)}
	v, applications, err := caller(ctx).Rewrite(ctx, input.Ref, request, target)
	return &RewritePayload{Version: newVersion(v), Applications: each(applications, newRuleApplication)}, err
}

func newRuleApplication(a rewrite.Application) *RuleApplication {
	return &RuleApplication{Rule: toEnum[Rule](a.Rule), At: a.At, With: a.With}
}
