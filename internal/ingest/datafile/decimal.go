package datafile

import (
	"math"
	"math/bits"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// markEvidence is what a column's numbers show of their decimal mark.
type markEvidence struct {
	point, comma           witness // the first cells that only this mark can read
	points, commas         int
	doubtful               witness // the first like 1,234
	doubtfulMark           byte
	doubts                 int
	smallWholes            uint64 // which whole numbers below 1000 there are, modulo 64
	hasUngroupedFourDigits bool
}

func (e *markEvidence) add(number cell.Number, line int, text string) {
	switch {
	case math.IsNaN(number.Comma):
		e.points++
		e.point.keepFirst(line, text)
	case math.IsNaN(number.Point):
		e.commas++
		e.comma.keepFirst(line, text)
	case number.Point != number.Comma:
		if e.doubts++; e.doubts == 1 {
			e.doubtful.keepFirst(line, text)
			if e.doubtfulMark = ','; math.Abs(number.Point) < math.Abs(number.Comma) {
				e.doubtfulMark = '.'
			}
		}
	case math.Abs(number.Point) < 1000:
		e.smallWholes |= 1 << (uint(math.Abs(number.Point)) % 64)
	default:
		e.hasUngroupedFourDigits = true
	}
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// proven gives the mark that most of the unambiguous cells have, or 0.
func (e *markEvidence) proven() byte {
	switch {
	case e.points+e.commas == 0:
		return 0
	case e.commas > e.points:
		return ','
	}
	return '.'
}

// looksGrouped reports whether the column is like 35, 980, 1.234. Were those
// decimals, with trailing zeros left off, one in ten would be shorter.
func (e *markEvidence) looksGrouped() bool {
	const enough, manyWholes = 50, 5
	return e.doubts >= enough*max(e.points+e.commas, 1) && bits.OnesCount64(e.smallWholes) >= manyWholes && !e.hasUngroupedFourDigits
}

// settleMarks gives each column of numbers its decimal mark: by the flag, its
// own cells, or those of the other columns.
func (l *layout) settleMarks() error {
	columns := l.withRole(roleValue, rolePeriod, roleWeight)
	var all markEvidence
	for _, c := range l.columns {
		if c.cells.numbers > c.cells.texts {
			all.points, all.commas = all.points+c.cells.marks.points, all.commas+c.cells.marks.commas
		}
	}
	for _, c := range columns {
		if c.role == rolePeriod { // one quantity, spread over many columns
			all.doubts, all.smallWholes = all.doubts+c.cells.marks.doubts, all.smallWholes|c.cells.marks.smallWholes
		}
	}
	grouped := all.looksGrouped()
	for _, c := range columns {
		grouped = grouped || c.cells.marks.looksGrouped()
	}
	for _, c := range columns {
		var ok bool
		if c.mark, ok = l.markOf(&c.cells.marks, &all, grouped); !ok {
			doubt := c.cells.marks.doubtful
			return c.errorAt(doubt.line, `%q may have a decimal or a thousands mark, and the file does not show which; add --decimal "." or --decimal ","`, doubt.text)
		}
	}
	return nil
}

func (l *layout) markOf(own, all *markEvidence, someLookGrouped bool) (mark byte, settled bool) {
	if l.options.Decimal != "" {
		return l.options.Decimal[0], true
	}
	if mark = own.proven(); mark == 0 && (all.points == 0 || all.commas == 0) {
		mark = all.proven()
	}
	format := l.table.Format()
	usesPoints := format.Separator == ',' || format.Separator == ' ' || format.Kind != table.Text && format.Kind != table.Sheet
	switch {
	case own.doubts == 0:
		return mark, true
	case mark != 0:
		return mark, mark != own.doubtfulMark || !own.looksGrouped()
	case all.proven() != 0:
		return 0, false
	case usesPoints:
		return '.', own.doubtfulMark == ',' && !own.hasUngroupedFourDigits || own.doubtfulMark == '.' && !own.looksGrouped()
	case own.hasUngroupedFourDigits:
		return own.doubtfulMark, !someLookGrouped
	}
	return otherMark(own.doubtfulMark), someLookGrouped
}
