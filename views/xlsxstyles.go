package views

import (
	"errors"
	"strings"

	"github.com/xuri/excelize/v2"

	"kpiserver/model"
)

// sheetStyles are the workbook's style numbers.
type sheetStyles struct {
	heading int
	time    cellStyle
	figures []figureStyles // one for each metric
}

// cellStyle is one look, for a whole bucket and for a partial one.
type cellStyle struct {
	whole, partial int
}

func (c cellStyle) of(partial bool) int {
	if partial {
		return c.partial
	}
	return c.whole
}

// figureStyles show a metric's decimals. The cells keep all their digits.
type figureStyles struct {
	usual, offTarget cellStyle
}

func addStyles(book *excelize.File, m *model.Model) (sheetStyles, error) {
	var errs []error
	add := func(style excelize.Style) int {
		id, err := book.NewStyle(&style)
		errs = append(errs, err)
		return id
	}
	addPartial := func(style excelize.Style) int {
		font := excelize.Font{}
		if style.Font != nil {
			font = *style.Font
		}
		font.Italic = true
		style.Font, style.Fill = &font, excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"FFF2CC"}}
		return add(style)
	}
	addBoth := func(style excelize.Style) cellStyle { return cellStyle{whole: add(style), partial: addPartial(style)} }

	timeFormat := "yyyy-mm-dd hh:mm:ss"
	if forSheets(m).form == dateForm {
		timeFormat = "yyyy-mm-dd"
	}
	styles := sheetStyles{
		heading: add(excelize.Style{Font: &excelize.Font{Bold: true}}),
		time:    addBoth(excelize.Style{CustomNumFmt: &timeFormat, Alignment: &excelize.Alignment{Horizontal: "left"}}),
	}
	plain := cellStyle{partial: addPartial(excelize.Style{})}
	for _, figure := range m.AllFigures() {
		own, style := figureStyles{usual: plain}, excelize.Style{}
		if decimals := m.Decimals(&figure); decimals.Valid {
			style.CustomNumFmt = new(strings.TrimSuffix("#,##0."+strings.Repeat("0", int(decimals.Value)), "."))
			own.usual = addBoth(style)
		}
		if hasTarget(figure) {
			style.Font = &excelize.Font{Bold: true, Color: "C00000"}
			own.offTarget = addBoth(style)
		}
		styles.figures = append(styles.figures, own)
	}
	return styles, errors.Join(errs...)
}

func hasTarget(figure model.Figure) bool {
	return figure.Targets.Varies() || !figure.Measure.Target.IsZero()
}
