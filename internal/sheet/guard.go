package sheet

import "strings"

// Some spreadsheets split a line at semicolons or tabs, whatever its quotes, so a cell can begin after either.
const cellBreaks = ";\t"

func startsAFormula(text string) bool {
	return strings.IndexAny(text, "\t\r") == 0 || strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0
}

// eachCell rewrites every part of a text that could become a cell.
func eachCell(text string, change func(string) string) string {
	var out strings.Builder
	for text != "" {
		end := len(text)
		if at := strings.IndexAny(text, cellBreaks); at >= 0 {
			end = at + 1
		}
		out.WriteString(change(text[:end]))
		text = text[end:]
	}
	return out.String()
}

func guard(text string) string {
	return eachCell(text, func(cell string) string {
		if startsAFormula(cell) {
			return "'" + cell
		}
		return cell
	})
}

// Unguard takes off the apostrophes that [Rows.CSV] puts on.
func Unguard(text string) string {
	return eachCell(text, func(cell string) string { return strings.TrimPrefix(cell, "'") })
}
