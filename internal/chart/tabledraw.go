package chart

import "gonum.org/v1/plot/text"

// drawTable draws as much of a table as its plan has, and returns the boxes of its cells, row by row.
func (s *sheet) drawTable(t Table, plan tablePlan) (cells [][]box) {
	t = t.cut(plan.rows, len(plan.widths))
	columns := s.spreadColumns(t, plan)
	left, right := columns[0].left, columns[len(columns)-1].right
	if s.bare || plan.cramped { // the picture is too low for a table
		s.drawTooSmall()
		return nil
	}
	s.drawGroups(t, columns, plan)
	top := s.free.top + plan.groups + plan.headings
	heading := s.headingType(plan.size)
	for i, column := range t.Columns {
		lines, _ := s.wrap(column.Heading, heading, columns[i].width()+0.01, 2)
		x, align := column.anchor(columns[i])
		s.writeLines(lines, heading, x, top-plan.size*0.35-float64(len(lines))*heading.lineHeight(), align)
	}
	s.rule(left, right, top, s.theme.axis)
	for _, row := range t.Rows {
		boxes, tallest := make([]box, len(columns)), 0.0
		for _, c := range row {
			tallest = max(tallest, s.cellHeight(c, plan.size))
		}
		for i, column := range t.Columns {
			boxes[i] = box{columns[i].left, top, columns[i].right, top + plan.row}
			s.drawCell(row[i], column, boxes[i], plan.size, tallest)
		}
		cells, top = append(cells, boxes), top+plan.row
		s.rule(left, right, top, s.theme.grid)
	}
	legend := typeStyle{size: s.note, color: s.theme.faint}
	lines, _ := s.wrap(t.Legend(), legend, s.free.width(), 2)
	s.writeLines(lines, legend, left, top+s.gap*0.75, text.XLeft)
	return cells
}

func (s *sheet) drawTooSmall() {
	s.bare = false
	style := typeStyle{size: min(s.note, s.free.height()*0.9), color: s.theme.faint}
	s.write(s.firstThatFits(style, s.free.width(), "Too small for a table", ellipsis), style, s.free.left, s.free.middle(), text.XLeft)
}

// spreadColumns shares the spare width out, but not so widely that the eye loses a row.
func (s *sheet) spreadColumns(t Table, plan tablePlan) []box {
	const mostExtra = 9
	weights := make([]float64, len(plan.widths))
	for i := 1; i < len(weights); i++ {
		weights[i] = t.gapBefore(i) / columnGap
	}
	spare := s.free.width() - t.width(plan.widths, plan.size) - s.signWidth(t, len(weights)-1, plan.size)
	extra := min(spare/max(sum(weights), 1), mostExtra*plan.size)
	columns, left := make([]box, len(plan.widths)), s.free.left
	for i, width := range plan.widths {
		left += weights[i] * (columnGap*plan.size + extra)
		columns[i] = box{left: left, right: left + width}
		left += width
	}
	return columns
}

func (c TableColumn) anchor(b box) (x float64, align text.XAlignment) {
	if c.Right {
		return b.right, text.XRight
	}
	return b.left, text.XLeft
}

func (s *sheet) drawGroups(t Table, columns []box, plan tablePlan) {
	name, detail := typeStyle{plan.size, true, s.theme.title}, s.headingType(plan.size).in(s.theme.text)
	for _, span := range t.groups() {
		if span.Group == (Group{}) {
			continue
		}
		b := box{left: columns[span.First].left, right: columns[span.First+span.Count-1].right}
		bottom := s.writeLines([]string{s.shorten(span.Name, name, b.width()+1)}, name, b.right, s.free.top, text.XRight)
		bottom = s.writeLines([]string{s.shorten(span.Detail, detail, b.width()+1)}, detail, b.right, bottom, text.XRight)
		if span.Count > 1 {
			s.rule(b.left, b.right, bottom+plan.size*0.2, s.theme.grid)
		}
	}
}

// drawCell starts a cell of several lines level with the tallest in its row.
func (s *sheet) drawCell(c TableCell, column TableColumn, b box, size, tallest float64) {
	x, align := column.anchor(b)
	style := s.cellType(c, size)
	if lines, whole := s.wrapAtSpaces(c.Text, style, b.width()+0.01); whole && len(lines) == 2 && b.height() >= 2*style.lineHeight()+2 {
		s.writeLines(lines, style, x, b.middle()-style.lineHeight(), align)
		return
	}
	top := b.middle() - tallest/2
	if !column.Right {
		top += (min(tallest, 2.5*size) - style.lineHeight()) / 2
	}
	for line := &c; line != nil; line = line.below {
		style = s.cellType(*line, size)
		middle := top + style.lineHeight()/2
		s.write(s.shorten(line.Text, style, b.width()+0.01), style, x, middle, align)
		s.write(line.Sign, signType(line.Tone, size, s.theme), b.right+0.01, middle-0.3*(style.size-size), text.XLeft)
		top += s.linePitch(line, size)
	}
}
