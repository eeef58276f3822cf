package format_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"espalier/format"
	"espalier/internal/graphtest"
)

// styled is a number in one of the built-in formats of a spreadsheet.
type styled struct {
	value  float64
	format int
}

type formula string

func workbook(rows ...[]any) []byte {
	book := excelize.NewFile()
	for y, row := range rows {
		for x, value := range row {
			var err error
			cell := graphtest.Must(excelize.CoordinatesToCellName(x+1, y+1))
			switch v := value.(type) {
			case styled:
				graphtest.Must(0, book.SetCellStyle("Sheet1", cell, cell, graphtest.Must(book.NewStyle(&excelize.Style{NumFmt: v.format}))))
				err = book.SetCellValue("Sheet1", cell, v.value)
			case formula:
				err = book.SetCellFormula("Sheet1", cell, string(v))
			default:
				err = book.SetCellValue("Sheet1", cell, v)
			}
			graphtest.Must(0, err)
		}
	}
	return graphtest.Must(book.WriteToBuffer()).Bytes()
}

func TestAWorkbookGivesItsNumbersAndNotHowTheyAreShown(t *testing.T) {
	const percent, thousands, scientific, date = 9, 3, 11, 14
	header := []any{"Step", "Cost", "Probability (%)"}
	for want, row := range map[string][]any{
		"F cost=1234.567 probability=0.125": {"F", styled{1234.567, thousands}, styled{0.125, percent}},
		"F cost=1.234 probability=0.3":      {"F", 1.234, 30},
		"F cost=1200 probability=1.23e-07":  {"F", "$1,200", styled{1.23e-5, scientific}},
		`values:4:3: "the date`:             {"F", styled{45000, date}, 1},
		"B4 has no saved result":            {"F", formula("1+1"), 1},
	} {
		g, warnings, err := format.ApplyValues(graphtest.Office(), format.File{Name: "values", Data: workbook([]any{"A title"}, nil, header, row)}, format.Limits{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(formulaOf(g, g.Outputs()[0]), warnings)
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
