package chart

import "math"

// metrics on a slide are those of a picture as high as the slide, of which this one is a part.
func (s Spec) metrics() metrics {
	if s.OnSlide {
		return metricsOf(s.Width, s.Height*3/2)
	}
	return metricsOf(s.Width, s.Height)
}

// onSlide is the free space of a picture that lines up with the slide's title, just above it.
func (s *sheet) onSlide() box {
	const marginShare = 36.0 / 960
	b := s.picture()
	side := math.Round(b.width() * marginShare)
	return box{side, s.gap * 0.75, b.right - side, b.bottom - s.margin/2}
}
