package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"espalier/format/internal/source"
	"espalier/graph"
	"espalier/internal/phrase"
)

// IsWorkbook reports whether data is a zip archive, as xlsx is, or in the container of xls.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0"))
}

// FromWorkbook returns the first visible sheet that has a header and numbers, as CSV with the sheet's row numbers.
func FromWorkbook(c *source.Context, name string, data []byte, mostBytes int64) (text string, err error) {
	at := graph.Place{File: name}
	defer func() {
		// The library trusts a sheet's own indexes.
		if fault := recover(); fault != nil {
			err = source.Invalidf(at, "the workbook is damaged")
		}
	}()
	if data[0] != 'P' {
		return "", source.Invalidf(at, "this workbook is in the old xls format, or has a password; save it as plain xlsx or CSV")
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: mostBytes, UnzipXMLSizeLimit: mostBytes})
	if err != nil {
		return "", source.Invalidf(at, "this is not a readable xlsx workbook: %v", err)
	}
	defer func() { _ = book.Close() }() // It holds no file.
	for _, sheet := range book.GetSheetList() {
		if visible, err := book.GetSheetVisible(sheet); err != nil || !visible {
			continue
		}
		content, numeric, err := sheetText(book, sheet, mostBytes, func(cell string) {
			c.Warnf(at, "the formula in %s!%s has no saved result, and counts as empty", sheet, cell)
		})
		if err != nil {
			return "", source.Invalidf(at, "in the sheet %s, %v", phrase.Quote(sheet), err)
		}
		if t, _ := split(source.Text{Content: content}, ','); text == "" && numeric && t.fit() > 0 {
			text = content
		} else if len(t.Rows) > 0 {
			c.Warnf(at, "the sheet %s is left out: only the first with a header and numbers is read", phrase.Quote(sheet))
		}
	}
	if text == "" {
		return "", source.Invalidf(at, "no sheet has numbers under a header row, such as: step, cost")
	}
	return text, nil
}

func sheetText(book *excelize.File, sheet string, mostBytes int64, emptyFormula func(cell string)) (text string, numeric bool, _ error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return "", false, err
	}
	defer func() { _ = rows.Close() }() // It was only read.
	var out strings.Builder
	w, width, cells := csv.NewWriter(&out), 0, int64(0)
	for number := 1; rows.Next(); number++ {
		row, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return "", false, err
		}
		width = max(width, len(row))
		if cells += int64(width + 1); cells > mostBytes/16 || int64(out.Len()) > mostBytes {
			return "", false, fmt.Errorf("there is more than %d bytes' worth of cells", mostBytes)
		}
		for column := range row {
			cell, _ := excelize.CoordinatesToCellName(column+1, number) // It names a cell that exists.
			if row[column] == "" {
				if formula, _ := book.GetCellFormula(sheet, cell); formula != "" {
					emptyFormula(cell)
				}
			} else if row[column], err = cellText(book, sheet, cell, row[column]); err != nil {
				return "", false, err
			}
			numeric = numeric || isNumber(row[column])
		}
		if err := w.Write(append(row, make([]string, width-len(row))...)); err != nil {
			return "", false, err
		}
	}
	w.Flush()
	return out.String(), numeric, rows.Error()
}

// cellText gives a number with all its digits, however the cell shows it, and in a form that has one reading.
func cellText(book *excelize.File, sheet, cell, raw string) (string, error) {
	kind, err := book.GetCellType(sheet, cell)
	if err != nil || kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber {
		return raw, err
	}
	v, err := strconv.ParseFloat(raw, 64)
	if err != nil || math.IsInf(v, 0) || math.IsNaN(v) {
		return "", fmt.Errorf("%s holds %s, which is not a number", cell, phrase.Quote(raw))
	}
	shown, err := book.GetCellValue(sheet, cell)
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
	switch power, _ := strconv.Atoi(exponent); {
	case strings.HasSuffix(shown, "%"):
		percent, _ := strconv.ParseFloat(fmt.Sprintf("%se%d", mantissa, power+2), 64)
		return plain(percent) + "%", err
	case isDate(strings.TrimSpace(shown)):
		// A spreadsheet turns 1.5 into a date in some locales, and its serial number must not pass for a value.
		return "the date " + shown, err
	}
	return plain(v), err
}

func isDate(shown string) bool {
	if len(shown) < 3 || isNumber(shown) {
		return false
	}
	return strings.ContainsAny(shown[1:len(shown)-1], "/:-") && !strings.ContainsAny(shown, "$€£") || strings.Count(shown, ".") == 2
}

// plain adds a zero to a number such as 1.234, which could be read as thousands.
func plain(v float64) string {
	text := strconv.FormatFloat(v, 'f', -1, 64)
	if _, decimals, _ := strings.Cut(text, "."); len(decimals) == 3 {
		return text + "0"
	}
	return text
}
