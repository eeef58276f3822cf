package format

import "espalier/format/internal/esp"

// ESPLike is [Outline.ESP] with the comments and the order of an earlier .esp text, which must be one that can be read.
// Statements that still hold keep their spelling, and the comments of one that is gone stay where it was.
func (o *Outline) ESPLike(earlier string) string { return esp.Relayout(o.ESP(), "", earlier, "") }

// ESPLikeBoth is [Outline.ESPLike] for a merge: it follows ours, and takes the changes that theirs has made to the comments of base.
func (o *Outline) ESPLikeBoth(base, ours, theirs string) string {
	return esp.Relayout(o.ESP(), base, ours, theirs)
}
