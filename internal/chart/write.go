package chart

import (
	"fmt"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"kpiserver/internal/chart/raster"
	"kpiserver/internal/chart/vector"
)

// Write writes the picture. The same Spec always gives the same bytes.
func (l *Layout) Write(w io.Writer, format Format) (err error) {
	d := l.document
	switch format {
	case PNG:
		canvas := l.fonts.studio.Canvas(d.Width, d.Height, d.Scale, l.background)
		l.drawShapes(canvas)
		l.drawLabels(canvas)
		encode := canvas.WritePNG
		if l.allColors {
			encode = canvas.WritePNGInAllColors
		}
		err = encode(w, raster.Note{Keyword: "Title", Text: d.Title},
			raster.Note{Keyword: "Description", Text: d.Description}, raster.Note{Keyword: "URL", Text: d.URL})
		canvas.Release()
	case SVG:
		canvas := vector.NewSVG(d)
		l.drawBackground(canvas)
		l.drawShapes(canvas)
		for _, label := range l.labels {
			canvas.AddLabel(vector.Label{Text: label.text, Face: l.fonts.set.Face(label.size, label.bold), Color: label.color,
				At: l.flip(pt(label.x, label.baseline())), Align: label.align, Width: vg.Length(label.width),
				Families: l.fonts.set.Families(label.text, label.bold)})
		}
		_, err = canvas.WriteTo(w)
	case PDF:
		canvas := vector.NewPDF(d, l.fonts.set)
		l.drawPage(canvas)
		_, err = canvas.WriteTo(w)
	default:
		err = fmt.Errorf("%q is not png, svg or pdf", format)
	}
	return err
}

// Memory is how many bytes it takes to write the picture as a PNG.
func (l *Layout) Memory() int64 {
	const bytesPerPixel = 3 // two for the canvas, and room for the file
	d := l.document
	return int64(float64(d.Width*d.Height)*d.Scale*d.Scale) * bytesPerPixel
}

func (l *Layout) drawPage(canvas *vector.PDF) {
	l.drawBackground(canvas)
	l.drawShapes(canvas)
	l.drawLabels(canvas)
}

// flip turns a layout's point into gonum's, whose y runs upwards.
func (l *Layout) flip(p vg.Point) vg.Point { return vg.Point{X: p.X, Y: l.document.Height - p.Y} }

func (l *Layout) drawBackground(canvas vg.Canvas) {
	canvas.SetColor(l.background)
	canvas.Fill(vg.Rectangle{Max: vg.Point{X: l.document.Width, Y: l.document.Height}}.Path())
}

func (l *Layout) drawLabels(canvas vg.Canvas) {
	for i := range l.labels {
		label := &l.labels[i]
		canvas.SetColor(&label.color)
		canvas.FillString(l.fonts.set.Face(label.size, label.bold), l.flip(pt(label.box().left, label.baseline())), label.text)
	}
}

// drawShapes builds each path in one reused buffer; the helpers of
// [draw.Canvas] would allocate more than all the rest of a chart.
func (l *Layout) drawShapes(canvas vg.Canvas) {
	path, ok := l.fonts.paths.Get().(*vg.Path)
	if !ok {
		path = new(vg.Path)
	}
	defer l.fonts.paths.Put(path)
	pen := draw.NewCanvas(canvas, l.document.Width, l.document.Height)
	for i := range l.shapes {
		switch s := &l.shapes[i]; s.kind {
		case rectangleShape:
			a, b := s.points[0], s.points[1]
			pen.SetColor(&s.color)
			pen.Fill(l.connect(path, a, vg.Point{X: b.X, Y: a.Y}, b, vg.Point{X: a.X, Y: b.Y}))
		case polygonShape:
			pen.SetColor(&s.color)
			pen.Fill(l.connect(path, s.points...))
		case lineShape, dashedShape:
			pen.SetLineStyle(s.lineStyle())
			pen.Stroke(l.connect(path, s.points...))
		case dotsShape:
			pen.SetColor(&s.color)
			for _, center := range s.points {
				l.connect(path, center.Add(pt(s.size, 0)))
				path.Arc(l.flip(center), vg.Length(s.size), 0, 2*math.Pi)
				pen.Fill(*path)
			}
		}
	}
}

// connect makes path the lines between points, and returns it.
func (l *Layout) connect(path *vg.Path, points ...vg.Point) vg.Path {
	*path = (*path)[:0]
	path.Move(l.flip(points[0]))
	for _, point := range points[1:] {
		path.Line(l.flip(point))
	}
	return *path
}

func (s *shape) lineStyle() draw.LineStyle {
	style := draw.LineStyle{Color: &s.color, Width: vg.Length(s.size)}
	if s.kind == dashedShape {
		unit := vg.Length(max(s.size, 1))
		style.Dashes = []vg.Length{2 * unit, 3 * unit}
	}
	return style
}
