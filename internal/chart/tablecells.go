package chart

import (
	"slices"
	"strings"

	"kpiserver/kpi"
)

const noValue = "–"

// The signs that follow a number.
const partialSign, earlierPartialSign, lackingSign, missSign = "*", "†", "‡", "!"

// writer is a sheet that can write the panel's values, and draw nothing.
func (p Panel) writer(changes bool) *sheet {
	return &sheet{spec: Spec{Unit: p.Unit, Target: p.Target, Decimals: p.Decimals, Change: changes}}
}

// ValueCells writes points in the panel's unit for a column of a table. If they are changes, each has a plus or minus.
func (p Panel) ValueCells(points []Point, changes bool) []TableCell {
	cells := make([]TableCell, len(points))
	for i, label := range p.writer(changes).labelsOf(points) {
		cells[i] = valueCell(points[i], label, !p.Target.Met(points[i].Value))
	}
	return cells
}

// ChangeCell writes how a value in the panel's unit differs from an earlier one.
func (p Panel) ChangeCell(earlier, now Point, better kpi.Better) TableCell {
	return p.writer(false).changeCell(earlier, now, Series{Better: better})
}

// valueCell does not hold a partial value against its target.
func valueCell(point Point, label string, misses bool) TableCell {
	cell := TableCell{Text: label}
	switch {
	case !kpi.Finite(point.Value):
		return TableCell{Text: noValue, Tone: Faint}
	case point.Partial:
		cell.Sign = partialSign
	case point.Lacking:
		cell.Sign = lackingSign
	}
	if misses && !point.Partial {
		cell.Sign, cell.Tone = cell.Sign+missSign, Bad
	}
	return cell
}

func (s *sheet) changeCell(earlier, now Point, series Series) TableCell {
	if !kpi.Finite(earlier.Value) || !kpi.Finite(now.Value) {
		return TableCell{Text: noValue, Tone: Faint}
	}
	change := s.changeFrom(earlier, now, series)
	cell := TableCell{Text: change.signed(), Tone: change.tone}
	if earlier.Partial {
		cell.Sign = earlierPartialSign
	}
	return cell
}

// Legend is the table's remark, and the meanings of the signs in its cells.
func (t Table) Legend() string {
	legend := t.remark
	for _, sign := range [][2]string{
		{partialSign, "partial period"}, {earlierPartialSign, "the earlier period is incomplete"},
		{lackingSign, "not all members reported"}, {missSign, joinWords("misses the target", " ", t.target)},
	} {
		has := func(c TableCell) bool { return c.hasSign(sign[0]) }
		if slices.ContainsFunc(t.Rows, func(row []TableCell) bool { return slices.ContainsFunc(row[:len(t.Columns)], has) }) {
			legend = joinWords(legend, " · ", sign[0]+" "+sign[1])
		}
	}
	return legend
}

func (c TableCell) hasSign(sign string) bool {
	return strings.Contains(c.Sign, sign) || c.below != nil && c.below.hasSign(sign)
}
