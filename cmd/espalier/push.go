package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"espalier/graph"
)

func newPush() *cobra.Command {
	var in *input
	var message, parent, branch string
	var with []string
	command := remoteCommand("push FILE [COMPONENT]", "Commit a file to a server", cobra.RangeArgs(1, 2), func(r *remote, args []string) error {
		last, err := lastCheckout(r, args[0])
		if err != nil {
			return err
		}
		component, _, _ := strings.Cut(last.Ref, "@")
		if len(args) == 2 && args[1] != component {
			component, last = args[1], checkout{}
		}
		if component == "" {
			return usagef("name the component, such as acme/door")
		}
		commit := variables{
			"component": component, "message": message, "parent": orNil(cmp.Or(parent, last.Ref)),
			"branch": orNil(cmp.Or(branch, last.Branch)), "idempotencyKey": rand.Text(),
		}
		if err := in.addSource(commit, append(args[:1:1], with...)); err != nil {
			return err
		}
		ref, err := r.commit(args[0], commit)
		if refusal, _ := errors.AsType[remoteError](err); refusal.Extensions.Code == "NOT_FOUND" && last.Ref != "" && parent+branch+last.Branch == "" {
			// The address may have another store behind it now. A commit without a parent can only begin a component.
			commit["parent"] = nil
			if first, again := r.commit(args[0], commit); again == nil {
				warn([]graph.Warning{{Message: "this server does not have " + last.Ref + ", which the file came from, so the component begins anew"}})
				ref, err = first, nil
			}
		}
		if err != nil {
			return err
		}
		return remember(args[0], checkout{r.server, ref, cmp.Or(branch, last.Branch)})
	})
	command.Long = "Commit a file to a server. A file that was pulled or pushed before goes on top of that version, and fails if the head has moved since."
	in = addInput(command)
	command.Flags().StringVarP(&message, "message", "m", "", "what to say of the version")
	command.Flags().StringArrayVar(&with, "with", nil, "further `file` of an Open-PSA model (repeatable)")
	command.Flags().StringVar(&parent, "parent", "", "`ref` of the head that this builds on")
	command.Flags().StringVar(&branch, "branch", "", "`name` of the branch, if other than main")
	return command
}

// upload returns a file as the API takes it. The server decodes it, and says what it assumed.
func (in *input) upload(path string) (variables, error) {
	file, err := in.open(path)
	if err == nil && int64(len(file.Data)) > in.options.Limits.Bytes {
		err = fmt.Errorf("%s: the text is larger than the limit of %d bytes", path, in.options.Limits.Bytes)
	}
	return variables{"name": file.Name, "base64": file.Data}, err
}

func (in *input) addSource(commit variables, paths []string) (err error) {
	files := make([]variables, len(paths))
	for i, path := range paths {
		if files[i], err = in.upload(path); err != nil {
			return err
		}
	}
	commit["source"] = variables{
		"files": files, "format": orNil(enumOf(in.options.Format)), "time": in.options.Time, "separateLeaves": in.options.SeparateLeaves,
	}
	if len(in.values) > 1 {
		return usagef("a commit takes one table of values")
	}
	if len(in.values) == 1 {
		commit["valuesFile"], err = in.upload(in.values[0])
	}
	return err
}

func enumOf[T ~string](name T) string {
	return strings.ReplaceAll(strings.ToUpper(string(name)), "-", "_")
}

// commit tries again where the outcome is unknown, which the idempotency key makes safe.
func (r *remote) commit(path string, commit variables) (ref string, err error) {
	var answer struct {
		Ref, Hash string
		Warnings  []struct {
			Message, Source string
			Line, Column    int32
		}
	}
	const attempts = 3
	for attempt := range attempts {
		time.Sleep(time.Duration(attempt) * time.Second)
		err = r.query(&answer, `mutation ($input: CommitInput!) { commit(input: $input) { ref hash warnings { message source line column } } }`, variables{"input": commit})
		refusal, _ := errors.AsType[remoteError](err)
		if !errors.Is(err, errUnreachable) && refusal.Extensions.Code != "UNAVAILABLE" {
			break
		}
	}
	if err != nil {
		return "", err
	}
	for _, w := range answer.Warnings {
		warn([]graph.Warning{{Place: graph.Place{File: cmp.Or(w.Source, path), Line: w.Line, Column: w.Column}, Message: w.Message}})
	}
	if r.json {
		return answer.Ref, printJSON(map[string]string{"ref": answer.Ref, "hash": answer.Hash})
	}
	return answer.Ref, printText(answer.Ref + "\n")
}

func lastCheckout(r *remote, path string) (checkout, error) {
	saved, err := loadSettings()
	if absolute, _ := filepath.Abs(path); saved.Files[absolute].Server == r.server {
		return saved.Files[absolute], err
	}
	return checkout{}, err
}

func remember(path string, c checkout) error {
	absolute, err := filepath.Abs(path)
	if err != nil || path == "-" {
		return err
	}
	if err := updateSettings(func(s *settings) { s.Files[absolute] = c }); err != nil {
		warn([]graph.Warning{{Message: fmt.Sprintf("the next push will need --parent %s, since that cannot be saved: %v", c.Ref, err)}})
	}
	return nil
}
