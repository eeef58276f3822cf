package neo4j

import (
	"context"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"espalier/graph"
	"espalier/store"
	"espalier/store/internal/columns"
	"espalier/store/internal/results"
)

func indexes(nodes []graph.Node) []int64 {
	numbers := make([]int64, len(nodes))
	for i, n := range nodes {
		numbers[i] = int64(n)
	}
	return numbers
}

// putGraph writes a graph unless it is there. MERGE waits for anyone who is writing the same one.
func (t transaction) putGraph(hash string, structure columns.Structure) error {
	fresh, err := results.First(collect(t, func(r row) bool { return field[bool](r, "fresh") },
		"MERGE (g:Graph {hash: $hash}) RETURN g.nodeCount IS NULL AS fresh", params{"hash": hash}))
	if err != nil || !fresh {
		return err
	}
	nodes := make([]any, len(structure.Nodes))
	var parents, positions, children []int64
	for index, node := range structure.Nodes {
		properties := params{"index": index, "kind": string(node.Kind)}
		switch node.Kind {
		case graph.Step:
			properties["label"] = node.Name
		case graph.Declared:
			properties["gate"] = node.Name
		case graph.AtLeast:
			properties["threshold"] = node.N
		}
		nodes[index] = properties
		for position, child := range node.Children {
			parents, positions, children = append(parents, int64(index)), append(positions, int64(position)), append(children, int64(child))
		}
	}
	// The new nodes are kept in a list, so that joining them needs no index.
	_, err = t.run(`MATCH (g:Graph {hash: $hash}) SET g.nodeCount = size($nodes)
		WITH g UNWIND $nodes AS properties
		CREATE (g)-[:CONTAINS]->(n:Node) SET n = properties
		WITH g, collect(n) AS nodes
		CALL (nodes) { UNWIND range(0, size($parents) - 1) AS i
		               WITH nodes[$parents[i]] AS parent, nodes[$children[i]] AS child, $positions[i] AS position
		               CREATE (parent)-[:CHILD {position: position}]->(child) }
		CALL (g, nodes) { UNWIND range(0, size($inputs) - 1) AS port WITH g, port, nodes[$inputs[port]] AS n
		                  CREATE (g)-[:INPUT {port: port}]->(n) }
		CALL (g, nodes) { UNWIND range(0, size($outputs) - 1) AS port WITH g, port, nodes[$outputs[port]] AS n
		                  CREATE (g)-[:OUTPUT {port: port}]->(n) }`,
		params{
			"hash": hash, "nodes": nodes, "parents": parents, "positions": positions, "children": children,
			"inputs": indexes(structure.Inputs), "outputs": indexes(structure.Outputs),
		})
	return err
}

type storedGraph struct {
	hash      string
	structure columns.Structure
	notes     columns.Notes
}

func readStoredGraph(r row) storedGraph {
	return storedGraph{
		hash:      r.text("hash"),
		structure: columns.Structure{Inputs: r.nodes("inputs"), Outputs: r.nodes("outputs")},
		notes: columns.Notes{Names: list[string](r, "names"), Labels: list[string](r, "labels"), Values: nested(r, "values", func(r row) columns.Values {
			return columns.Values{Attribute: r.text("attribute"), Nodes: r.nodes("nodes"), Numbers: list[float64](r, "numbers")}
		})},
	}
}

func readNode(r row) columns.Node {
	node := columns.Node{Kind: graph.Kind(r.text("kind")), Name: r.text("name"), N: r.integer("threshold"), Children: r.nodes("children")}
	if node.Kind == graph.Declared {
		node.N = len(node.Children)
	}
	return node
}

func (s *neo4jStore) Graph(ctx context.Context, ref store.Ref) (*graph.Graph, error) {
	var stored storedGraph
	err := s.within(ctx, bolt.AccessModeRead, func(t transaction) (err error) {
		stored, err = results.First(collect(t, readStoredGraph, `MATCH (v:Version {ref: $ref})-[:GRAPH]->(g), (v)-[:NAMES]->(names)
			RETURN g.hash AS hash, names.names AS names, names.labels AS labels,
			  COLLECT { MATCH (v)-[:VALUES]->(column) RETURN properties(column) } AS values,
			  COLLECT { MATCH (g)-[p:INPUT]->(n) RETURN n.index ORDER BY p.port } AS inputs,
			  COLLECT { MATCH (g)-[p:OUTPUT]->(n) RETURN n.index ORDER BY p.port } AS outputs`, params{"ref": ref.String()}))
		if err != nil {
			return err
		}
		stored.structure.Nodes, err = collect(t, readNode, `MATCH (:Version {ref: $ref})-[:GRAPH]->()-[:CONTAINS]->(n)
			WITH n ORDER BY n.index
			RETURN n.kind AS kind, coalesce(n.label, n.gate, '') AS name, coalesce(n.threshold, 0) AS threshold,
			  COLLECT { MATCH (n)-[c:CHILD]->(child) RETURN child.index ORDER BY c.position } AS children`, params{"ref": ref.String()})
		return err
	})
	if err != nil {
		return nil, err
	}
	return columns.Join(stored.hash, stored.structure, stored.notes)
}
