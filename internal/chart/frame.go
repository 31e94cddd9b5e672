package chart

import (
	"cmp"
	"math"

	"gonum.org/v1/plot/text"

	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// allowance is the most lines that each text of the frame may take.
type allowance struct{ title, subtitle, warning, footer int }

// framedSheet returns a sheet with as much of its title, subtitle, warning and
// footer as leaves room for the data.
func framedSheet(spec Spec, data summary, fonts *Fonts) *sheet {
	const narrowest, lowest = 160, 110
	if len(spec.Series) == 1 && spec.TotalSeries > 1 && spec.Style != Rank && spec.Style != Heatmap {
		spec.Subtitle = joinWords(spec.Series[0].Name, " · ", spec.Subtitle)
	}
	if spec.Width >= narrowest && spec.Height >= lowest {
		for _, lines := range []allowance{{3, 5, 3, 6}, {3, 3, 3, 3}, {2, 2, 2, 2}, {2, 1, 2, 2}, {1, 1, 2, 2}, {1, 1, 1, 1}, {1, 1, 1, 0}, {1, 0, 1, 0}} {
			s := newSheet(spec, data, fonts)
			s.drawHeader(lines)
			s.drawFooter(lines.footer)
			if s.free.height() >= max(0.42*float64(spec.Height), 50) {
				return s
			}
		}
	}
	s := newSheet(spec, data, fonts)
	s.strip()
	return s
}

// strip gives all of a tiny picture to the data. A warning becomes its border.
func (s *sheet) strip() {
	s.bare, s.gap = true, 0
	s.free = s.picture().inset(min(4, s.picture().width()/4, s.picture().height()/6))
	if s.spec.Warning != "" {
		s.fill(s.picture(), s.theme.warning)
		s.fill(s.picture().inset(s.free.top/2), s.theme.warningBand)
	}
}

func (s *sheet) drawHeader(most allowance) {
	start := s.free.top
	s.free.top -= math.Round(s.title * 0.25) // the space above the capitals
	if !s.spec.OnSlide {
		s.drawHeading(s.spec.Title, typeStyle{s.title, true, s.theme.title}, most.title)
	}
	s.free.top += math.Round(s.gap / 4)
	s.drawHeading(cmp.Or(clean(s.spec.OwnSubtitle), s.spec.Subtitle), typeStyle{s.subtitle, false, s.theme.text}, most.subtitle)
	if s.spec.Warning != "" {
		s.free.top += s.gap * 0.75
		s.drawWarning(most.warning)
	}
	if s.free.top > start {
		s.free.top += s.gap * 1.5
	} else {
		s.free.top = start
	}
}

// drawHeading makes a text a little smaller if that saves a line or shows all of it.
func (s *sheet) drawHeading(heading string, style typeStyle, most int) {
	lines, whole := s.wrap(heading, style, s.free.width(), most)
	if len(lines) > 1 || !whole {
		smaller := typeStyle{max(math.Round(style.size*0.87), s.note), style.bold, style.color}
		if fewer, _ := s.wrap(heading, smaller, s.free.width(), most); len(fewer) < len(lines) || !whole {
			lines, style = fewer, smaller
		}
	}
	s.free.top = s.writeLines(lines, style, s.free.left, s.free.top, text.XLeft)
}

func (s *sheet) drawWarning(most int) {
	style, edge := typeStyle{s.label, true, s.theme.warningText}, math.Round(3*s.zoom)
	lines, _ := s.wrap(s.spec.Warning, style, s.free.width()-edge-2*s.gap, most)
	banner := s.free
	banner.bottom = s.writeLines(lines, style, banner.left+edge+s.gap, banner.top+s.gap/2, text.XLeft) + s.gap/2
	s.fill(banner, s.theme.warningBand)
	s.fill(box{banner.left, banner.top, banner.left + edge, banner.bottom}, s.theme.warning)
	s.free.top = banner.bottom
}

// footerLines starts a line for the subtitle that was replaced, for the remark, and for the footer.
// Each may take most lines.
func (s *sheet) footerLines(style typeStyle, most int) (lines []string) {
	paragraphs := []string{clean(s.spec.Remark), s.spec.Footer}
	if clean(s.spec.OwnSubtitle) != "" {
		paragraphs = append([]string{s.spec.Subtitle}, paragraphs...)
	}
	for _, paragraph := range paragraphs {
		wrapped, _ := s.wrap(paragraph, style, s.free.width(), most)
		lines = append(lines, wrapped...)
	}
	return lines
}

// drawFooter puts the notes at the right of the footer's first line if they fit there, else above it.
func (s *sheet) drawFooter(most int) {
	style := typeStyle{size: s.note, color: s.theme.faint}
	lines := s.footerLines(style, most)
	notes := s.notes()
	rows := s.flow(notes, style, s.free.width())
	if len(lines)+len(rows) == 0 {
		return
	}
	s.free.bottom += math.Round(s.note*0.25+s.margin/4) - style.lineHeight()*float64(len(lines))
	s.writeLines(lines, style, s.free.left, s.free.bottom, text.XLeft)
	if left := s.free.right - s.rowWidth(notes, style); len(lines) > 0 && left > s.free.left+s.width(lines[0], style)+3*s.gap {
		s.drawEntries(notes, style, left, s.free.bottom+style.lineHeight()/2)
	} else {
		s.free.bottom -= (style.lineHeight() + s.gap/4) * float64(len(rows))
		for i, row := range rows {
			s.drawEntries(row, style, s.free.left, s.free.bottom+style.lineHeight()*(float64(i)+0.5))
		}
	}
	s.free.bottom -= s.gap * 1.25
}

// notes tell what a reader would otherwise get wrong.
func (s *sheet) notes() (notes []entry) {
	for _, note := range []string{s.omission, s.spec.Note} {
		if note != "" {
			notes = append(notes, entry{text: note, strong: true})
		}
	}
	if s.spec.Style == Rank {
		notes = append(notes, s.rankNotes()...)
	} else if s.data.partial {
		notes = append(notes, s.partialNote())
	}
	if s.data.lacking {
		note := entry{text: words.NotAllReported(clean(s.spec.MemberNoun))}
		if s.flagsLacking() {
			note.swatch = flagSwatch
		}
		notes = append(notes, note)
	}
	if s.data.notPositive > 0 {
		notes = append(notes, entry{text: "Zero and less not shown"})
	}
	return notes
}

// omission says how many series the picture leaves out or pools.
func omission(spec Spec) string {
	own, pooled := spec.seriesCount()
	if len(spec.Series) == 0 || own == spec.TotalSeries {
		return ""
	}
	return words.Showing(own, pooled, spec.TotalSeries, clean(spec.SeriesNoun))
}

func (s *sheet) partialNote() entry {
	note := entry{text: "Partial period", color: s.theme.faint, swatch: hollowSwatch}
	if step := s.spec.Step; step.Count == 1 && step.Unit != kpi.All {
		note.text = "Partial " + step.Words()
	}
	switch s.spec.Style {
	case Bars, Area, Rank:
		note.swatch = paleSwatch
	case Heatmap:
		note.swatch = notchSwatch
	}
	return note
}

func (s *sheet) drawNoData() {
	s.bare = false
	style := typeStyle{size: min(s.subtitle*1.15, s.free.height()*0.9), color: s.theme.faint}
	if s.free.height() > 3*style.size {
		s.fill(s.free, mix(s.theme.background, s.theme.grid, 0.35))
	}
	for _, message := range []string{"No data in this range", "No data", "–"} {
		if s.width(message, style) <= s.free.width() {
			s.write(message, style, (s.free.left+s.free.right)/2, s.free.middle(), text.XCenter)
			return
		}
	}
}

func (s *sheet) names() []string {
	names := make([]string, len(s.spec.Series))
	for i, series := range s.spec.Series {
		names[i] = series.Name
	}
	return names
}
