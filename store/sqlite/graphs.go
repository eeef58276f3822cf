package sqlite

import (
	"context"
	"encoding/json"
	"strconv"

	"espalier/graph"
	"espalier/store"
	"espalier/store/internal/columns"
)

type storedNotes struct {
	Names  []string       `json:"names"`
	Labels []string       `json:"labels"`
	Values []storedValues `json:"values"`
}

type storedValues struct {
	Attribute string       `json:"attribute"`
	Nodes     []graph.Node `json:"nodes"`
	// Numbers are text because JSON has no infinity.
	Numbers []string `json:"numbers"`
}

func encodeNotes(notes columns.Notes) ([]byte, error) {
	stored := storedNotes{Names: notes.Names, Labels: notes.Labels}
	for _, v := range notes.Values {
		numbers := make([]string, len(v.Numbers))
		for i, number := range v.Numbers {
			numbers[i] = strconv.FormatFloat(number, 'g', -1, 64)
		}
		stored.Values = append(stored.Values, storedValues{v.Attribute, v.Nodes, numbers})
	}
	return json.Marshal(stored)
}

func decodeNotes(encoded []byte) (columns.Notes, error) {
	var stored storedNotes
	if err := json.Unmarshal(encoded, &stored); err != nil {
		return columns.Notes{}, err
	}
	notes := columns.Notes{Names: stored.Names, Labels: stored.Labels}
	for _, v := range stored.Values {
		numbers := make([]float64, len(v.Numbers))
		for i, text := range v.Numbers {
			var err error
			if numbers[i], err = strconv.ParseFloat(text, 64); err != nil {
				return columns.Notes{}, err
			}
		}
		notes.Values = append(notes.Values, columns.Values{Attribute: v.Attribute, Nodes: v.Nodes, Numbers: numbers})
	}
	return notes, nil
}

func scanGraph(scan func(...any) error) (*graph.Graph, error) {
	var hash string
	var encodedStructure, encodedNotes []byte
	if err := scan(&hash, &encodedStructure, &encodedNotes); err != nil {
		return nil, err
	}
	var structure columns.Structure
	if err := json.Unmarshal(encodedStructure, &structure); err != nil {
		return nil, err
	}
	notes, err := decodeNotes(encodedNotes)
	if err != nil {
		return nil, err
	}
	return columns.Join(hash, structure, notes)
}

func (s *sqliteStore) Graph(ctx context.Context, ref store.Ref) (*graph.Graph, error) {
	return one(ctx, s.readers, scanGraph, `SELECT g.hash, g.structure, c.notes
		FROM versions v JOIN graphs g USING (hash) JOIN contents c USING (component, number)
		WHERE v.component = ? AND v.number = ?`, ref.Component, ref.Number)
}
