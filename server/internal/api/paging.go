package api

import (
	"encoding/base64"
	"strconv"

	"espalier/graph"
)

const largestPage = 10_000

// pageRequest is the arguments of a connection, with its cursor decoded.
type pageRequest struct {
	first int
	after string
}

func newPageRequest(first int, after *string) (pageRequest, error) {
	if first < 0 {
		return pageRequest{}, invalidf("first cannot be negative")
	}
	if first > largestPage {
		return pageRequest{}, graph.Errorf(graph.ErrLimit, graph.Place{}, "a page holds at most %d items", largestPage)
	}
	key, err := base64.RawURLEncoding.DecodeString(given(after))
	if err != nil {
		return pageRequest{}, errBadCursor()
	}
	return pageRequest{first, string(key)}, nil
}

// newNumberedRequest is for lists whose keys are numbers. Without a cursor the number is start.
func newNumberedRequest(first int, after *string, start int) (pageRequest, int, error) {
	p, err := newPageRequest(first, after)
	if err != nil || p.after == "" {
		return p, start, err
	}
	number, err := strconv.ParseUint(p.after, 10, 31)
	if err != nil {
		return p, 0, errBadCursor()
	}
	return p, int(number), nil
}

func cursorOf(key string) string { return base64.RawURLEncoding.EncodeToString([]byte(key)) }

func errBadCursor() error { return invalidf("after is not a cursor of this list") }

// limit asks for one item more than the page holds, to learn whether another page follows.
func (p pageRequest) limit() int { return p.first + 1 }

// edge has the shape of every generated edge type.
type edge[N any] = struct {
	Cursor string `json:"cursor"`
	Node   N      `json:"node"`
}

// paginate cuts up to limit items down to a page.
func paginate[E ~edge[N], N any](p pageRequest, items []N, key func(index int, item N) string) ([]N, []*E, *PageInfo) {
	info := &PageInfo{HasNextPage: len(items) > p.first, HasPreviousPage: p.after != ""}
	items = items[:min(len(items), p.first)]
	edges := make([]*E, len(items))
	for i, item := range items {
		cursor := cursorOf(key(i, item))
		edges[i], info.EndCursor = &E{Cursor: cursor, Node: item}, &cursor
		if i == 0 {
			info.StartCursor = &cursor
		}
	}
	return items, edges, info
}

// countingFrom keys items by how many lie up to and including them.
func countingFrom[N any](offset int) func(int, N) string {
	return func(index int, _ N) string { return strconv.Itoa(offset + index + 1) }
}

// pageOf takes a page out of a list that is at hand.
func pageOf[E ~edge[N], T, N any](p pageRequest, offset int, items []T, convert func(T) N) ([]N, []*E, *PageInfo) {
	items = items[min(offset, len(items)):]
	return paginate[E](p, each(items[:min(p.limit(), len(items))], convert), countingFrom[N](offset))
}
