package store

import (
	"strconv"
	"strings"
	"time"

	"espalier/graph"
)

// Times are kept in UTC, to the microsecond. The JSON names are those of backups.

// User is someone who can sign in.
type User struct {
	Name     string    `json:"name"`
	Admin    bool      `json:"admin"`
	Disabled bool      `json:"disabled"`
	Created  time.Time `json:"created"`
}

// Token lets its bearer act as a user. Only its hash is stored.
type Token struct {
	User     string    `json:"user"`
	Name     string    `json:"name"`
	Hash     string    `json:"hash"`
	ReadOnly bool      `json:"readOnly"`
	Created  time.Time `json:"created"`
	// Expires is zero for a token that does not.
	Expires time.Time `json:"expires,omitzero"`
}

// Identity is a token with its user, and their role in each library of which they are a member.
type Identity struct {
	User  User
	Token Token
	Roles map[string]Role
}

// Role says what a member may do. Each includes those before it.
type Role string

// The roles.
const (
	Reader Role = "reader"
	Writer Role = "writer"
	Owner  Role = "owner"
)

// Member is a user with a role.
type Member struct {
	User string `json:"user"`
	Role Role   `json:"role"`
}

// Viewer can read the public libraries and those of which the user is a member, or all of them.
type Viewer struct {
	User string
	All  bool
}

// Library is a named collection of components.
type Library struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	// Public lets every user read it.
	Public  bool      `json:"public"`
	Creator string    `json:"creator"`
	Created time.Time `json:"created"`
	// Sources is the union of its versions' Sources, sorted. Commits keep it.
	Sources []string `json:"-"`
}

// Kind says what a component holds.
type Kind string

// The kinds. An interpretation is all recipe: its graph is empty.
const (
	Model          Kind = "model"
	Interpretation Kind = "interpretation"
)

// Main is the branch that a component's first commit makes, and that its bare name stands for.
const Main = "main"

// Component is a line of versions of one kind.
type Component struct {
	// Name is library/component.
	Name        string `json:"name"`
	Kind        Kind   `json:"kind"`
	Description string `json:"description"`
	Archived    bool   `json:"archived"`
	// Head is the number of the version at the head of [Main].
	Head         int `json:"head"`
	VersionCount int `json:"versionCount"`
}

// LibraryOf returns the library's part of a component's name.
func LibraryOf(component string) string {
	library, _, _ := strings.Cut(component, "/")
	return library
}

// Search finds the components that meet all of its fields that are set. Texts match anywhere, in any case.
type Search struct {
	Library string
	Kind    Kind
	// Text is looked for in all four of the fields that follow.
	Text string
	// Label is that of a step of the head, and Tag the name of a tag on any version.
	Name, Description, Tag, Label string
	// Inputs and Outputs count the ports of the head.
	Inputs, Outputs *int
	IncludeArchived bool
}

// Pointer is a branch or a tag. They share one set of names in each component.
type Pointer struct {
	Ref
	Name string `json:"name"`
	Tag  bool   `json:"tag"`
}

// Ref pins a version. Numbers count from 1 in each component, without gaps.
type Ref struct {
	Component string `json:"component"`
	Number    int    `json:"number"`
}

// String returns text such as "acme/door@3".
func (r Ref) String() string { return r.Component + "@" + strconv.Itoa(r.Number) }

// Version describes an immutable state of a component.
type Version struct {
	Ref
	Kind Kind `json:"kind"`
	// Hash is that of the graph, which versions that differ only in names or values share.
	Hash        string `json:"hash"`
	InputCount  int    `json:"inputCount"`
	OutputCount int    `json:"outputCount"`
	NodeCount   int    `json:"nodeCount"`
	Parents     []Ref  `json:"parents,omitempty"`
	Uses        []Ref  `json:"uses,omitempty"`
	// Origin is the version of which this is a fork, if it is one.
	Origin Ref `json:"origin,omitzero"`
	// Sources names the other libraries, not public at the time, whose work it contains.
	Sources []string  `json:"sources,omitempty"`
	Author  string    `json:"author"`
	Message string    `json:"message"`
	Created time.Time `json:"created"`
	// Operation identifies the commit within its component, and Request is a digest of what was asked for.
	Operation string `json:"operation"`
	Request   string `json:"request,omitempty"`
	// Deprecated is the reason not to use it, if there is one.
	Deprecated string `json:"deprecated,omitempty"`
}

// Recipe says how a version was made.
type Recipe struct {
	// Kind is the format of Text, or the operation that Text describes.
	Kind string `json:"kind"`
	Text string `json:"text"`
	// Values is a table of values that was applied afterwards, if any.
	Values string `json:"values,omitempty"`
}

// Commit is a version to be added. The store works out its hash, its counts and, if that
// is 0, its number. A commit whose Operation has been seen returns the version that it made then.
type Commit struct {
	Version
	Branch string
	// Head is the number at which the branch must be, or 0 for a component that must not exist yet.
	Head   int
	Graph  *graph.Graph
	Recipe Recipe
	// Event is logged with the new version's ref as its subject.
	Event Event
}

// OutdatedUse says that a version uses another, whose component has a newer head.
type OutdatedUse struct {
	User, Used Ref
	Latest     int
}

// ServerLog is the log of users and tokens. Each library has a log under its own name.
const ServerLog = ""

// Event is an entry of a log.
type Event struct {
	Log string `json:"log"`
	// Number counts from 1 in each log, without gaps, in the order in which the writes became visible.
	Number  int64     `json:"number"`
	Kind    string    `json:"kind"`
	Actor   string    `json:"actor"`
	Subject string    `json:"subject"`
	Detail  string    `json:"detail"`
	Time    time.Time `json:"time"`
}
