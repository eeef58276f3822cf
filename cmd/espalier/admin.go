package main

import (
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"espalier/library"
)

func commandGroup(name, short string, commands ...*cobra.Command) *cobra.Command {
	// Without something to run, cobra would take an unknown subcommand for success.
	group := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs, RunE: func(command *cobra.Command, _ []string) error { return command.Help() }}
	group.AddCommand(commands...)
	return group
}

func newUser() *cobra.Command {
	type user struct {
		Name     string `json:"name"`
		Admin    bool   `json:"admin"`
		Disabled bool   `json:"disabled"`
	}
	var admin bool
	create := remoteCommand("create NAME", "Add a user; then give them a token", cobra.ExactArgs(1), func(r *remote, args []string) error {
		return r.change(`mutation ($name: String!, $admin: Boolean) { createUser(name: $name, admin: $admin) { name admin disabled } }`, variables{"name": args[0], "admin": admin})
	})
	create.Flags().BoolVar(&admin, "admin", false, "make them an administrator")
	update := func(verb, short, change string) *cobra.Command {
		return remoteCommand(verb+" NAME", short, cobra.ExactArgs(1), func(r *remote, args []string) error {
			return r.change(`mutation ($name: String!) { updateUser(name: $name, `+change+`) { name admin disabled } }`, variables{"name": args[0]})
		})
	}
	return commandGroup("user", "Administer a server's users", create,
		update("disable", "Stop a user's tokens from working", "disabled: true"), update("enable", "Let them work again", "disabled: false"),
		update("promote", "Make a user an administrator", "admin: true"), update("demote", "Make them an ordinary user", "admin: false"),
		remoteCommand("list", "List the users", cobra.NoArgs, func(r *remote, _ []string) error {
			users, err := list(r, `query ($after: String) { users(after: $after) { nodes { name admin disabled }`+pageInfo+` } }`, variables{}, math.MaxInt, itself[user])
			if err != nil {
				return err
			}
			return printRows(r, "users", users, func(u user) []string {
				return []string{u.Name, flagged("admin", u.Admin), flagged("disabled", u.Disabled)}
			})
		}))
}

func newToken() *cobra.Command {
	type token struct {
		Name     string    `json:"name"`
		ReadOnly bool      `json:"readOnly"`
		Expires  time.Time `json:"expires,omitzero"`
	}
	var user string
	var readOnly bool
	var days int
	create := remoteCommand("create NAME", "Make a token, and print it this once", cobra.ExactArgs(1), func(r *remote, args []string) error {
		var made struct {
			Secret string `json:"secret"`
			Token  token  `json:"token"`
		}
		err := r.query(&made, `mutation ($name: String!, $user: String, $readOnly: Boolean, $expires: Time) {
			createToken(name: $name, user: $user, readOnly: $readOnly, expires: $expires) { secret token { name readOnly expires } } }`,
			variables{"name": args[0], "user": orNil(user), "readOnly": readOnly, "expires": time.Now().AddDate(0, 0, days).Truncate(time.Second)})
		if err != nil {
			return err
		}
		if r.json {
			return printJSON(made)
		}
		return printText(made.Secret + "\n")
	})
	create.Flags().BoolVar(&readOnly, "read-only", false, "let it change nothing")
	positiveFlag(create.Flags(), &days, "days", int(library.DefaultTokenLife.Hours()/24), "how long it lasts")
	group := commandGroup("token", "Administer tokens", create,
		remoteCommand("revoke NAME", "Make a token stop working", cobra.ExactArgs(1), func(r *remote, args []string) error {
			return r.change(`mutation ($name: String!, $user: String) { revokeToken(name: $name, user: $user) }`, variables{"name": args[0], "user": orNil(user)})
		}),
		remoteCommand("list", "List tokens", cobra.NoArgs, func(r *remote, _ []string) error {
			var tokens []token
			if err := r.query(&tokens, `query ($user: String) { tokens(user: $user) { name readOnly expires } }`, variables{"user": orNil(user)}); err != nil {
				return err
			}
			return printRows(r, "tokens", tokens, func(t token) []string {
				return []string{t.Name, flagged("until "+t.Expires.Local().Format(time.DateOnly), !t.Expires.IsZero()), flagged("read-only", t.ReadOnly)}
			})
		}))
	group.PersistentFlags().StringVar(&user, "user", "", "`name` of another user whose tokens are meant, for an administrator")
	return group
}

func newLibrary() *cobra.Command {
	type listed struct {
		Name        string `json:"name"`
		Role        string `json:"role"`
		Public      bool   `json:"public"`
		Description string `json:"description"`
	}
	var description string
	var public bool
	create := remoteCommand("create NAME", "Make a library, which you own", cobra.ExactArgs(1), func(r *remote, args []string) error {
		return r.change(`mutation ($name: String!, $description: String, $public: Boolean) {
			createLibrary(name: $name, description: $description, public: $public) { name role public description } }`,
			variables{"name": args[0], "description": description, "public": public})
	})
	create.Flags().StringVar(&description, "description", "", "what it is for")
	create.Flags().BoolVar(&public, "public", false, "let every user read it")
	return commandGroup("library", "Administer libraries and their members", create,
		remoteCommand("member LIBRARY USER reader|writer|owner|none", "Give a user a role in a library", cobra.ExactArgs(3), func(r *remote, args []string) error {
			var role string
			if err := (choice[string]{&role, []string{"reader", "writer", "owner", "none"}}).Set(args[2]); err != nil {
				return usageError{err}
			}
			return r.change(`mutation ($library: String!, $user: String!, $role: Role) { setMember(library: $library, user: $user, role: $role) }`,
				variables{"library": args[0], "user": args[1], "role": orNil(flagged(enumOf(role), role != "none"))})
		}),
		remoteCommand("list", "List the libraries that you can read", cobra.NoArgs, func(r *remote, _ []string) error {
			libraries, err := list(r, `query ($after: String) { libraries(after: $after) { nodes { name role public description }`+pageInfo+` } }`,
				variables{}, math.MaxInt, itself[listed])
			if err != nil {
				return err
			}
			return printRows(r, "libraries", libraries, func(l listed) []string {
				return []string{l.Name, strings.ToLower(l.Role), flagged("public", l.Public), l.Description}
			})
		}))
}
