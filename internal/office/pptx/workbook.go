package pptx

import (
	"bytes"
	"fmt"

	"kpiserver/kpi"
)

const sheetType = "application/vnd.openxmlformats-officedocument.spreadsheetml."

// sheet is a chart's numbers: a row of headings, then one for each category.
type sheet struct {
	Columns int
	Rows    string // as XML
}

// workbookOf returns the file that opens when a chart's data is edited.
func workbookOf(chart Chart) ([]byte, error) {
	const bookPart, sheetPart, stylesPart = "xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/styles.xml"
	var file bytes.Buffer
	a := newArchive(&file)
	a.relate("", relation{Type: officeRelation + "officeDocument", Target: bookPart})
	a.addXML(bookPart, sheetType+"sheet.main+xml", "workbook.xml", nil)
	a.relate(bookPart, relation{Type: officeRelation + "worksheet", Target: sheetPart}, relation{Type: officeRelation + "styles", Target: stylesPart})
	a.addXML(stylesPart, sheetType+"styles+xml", "styles.xml", chart.Categories.CellFormat())
	a.addXML(sheetPart, sheetType+"worksheet+xml", "sheet.xml", sheet{Columns: len(chart.Series) + 1, Rows: rowsOf(chart)})
	err := a.close()
	return file.Bytes(), err
}

// CellFormat is the number format of Days in the workbook.
func (c Categories) CellFormat() string {
	if c.hasClock() {
		return "yyyy-mm-dd hh:mm:ss"
	}
	return "yyyy-mm-dd"
}

func rowsOf(chart Chart) string {
	const plainStyle, dateStyle = 0, 1
	var xml []byte
	row := 1
	addText := func(column int, text string) {
		xml = fmt.Appendf(xml, `<c r="%s%d" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`, columnName(column), row, escapeCell(text))
	}
	addNumber := func(column int, value float64, style int) {
		if kpi.Finite(value) {
			xml = fmt.Appendf(xml, `<c r="%s%d" s="%d"><v>%s</v></c>`, columnName(column), row, style, number(value))
		}
	}

	xml = append(xml, `<row r="1">`...)
	addText(0, chart.Categories.Heading)
	for i, series := range chart.Series {
		addText(i+1, series.Name)
	}
	for category := range chart.Categories.count() {
		row++
		xml = fmt.Appendf(xml, `</row><row r="%d">`, row)
		if chart.Categories.Days != nil {
			addNumber(0, chart.Categories.Days[category], dateStyle)
		} else {
			addText(0, chart.Categories.Names[category])
		}
		for i, series := range chart.Series {
			addNumber(i+1, series.Values[category], plainStyle)
		}
	}
	return string(append(xml, "</row>"...))
}

// columnName gives A for 0 and AA for 26.
func columnName(column int) string {
	const letters = 26
	name := string(rune('A' + column%letters))
	if column >= letters {
		return columnName(column/letters-1) + name
	}
	return name
}
