package chart

import (
	"fmt"
	"image"
	"io"
	"log/slog"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"kpiserver/kpi"
)

// Fonts is the type that pictures are set in.
type Fonts struct{}

// LoadFonts returns gonum's own fonts.
func LoadFonts(_ []string, _ *slog.Logger) (*Fonts, error) { return &Fonts{}, nil }

// MaxSeries is how many series can be read in a picture of this size.
func MaxSeries(_ Style, _, _ int) int { return 12 }

// Layout is a picture that is ready to be written.
type Layout struct {
	spec Spec
	plot *plot.Plot
}

// Lay places everything in the picture.
func Lay(spec Spec, _ *Fonts) (*Layout, error) {
	p := plot.New()
	p.Title.Text = spec.Title + "\n" + spec.Subtitle
	for _, series := range spec.Series {
		var xys plotter.XYs
		for _, point := range series.Points {
			if kpi.Finite(point.Value) {
				xys = append(xys, plotter.XY{X: float64(point.Time), Y: point.Value})
			}
		}
		line, err := plotter.NewLine(xys)
		if err != nil {
			return nil, err
		}
		p.Add(line)
	}
	return &Layout{spec, p}, nil
}

// LayMessage makes a picture of a message.
func LayMessage(heading, text string, width, height int, scale float64, dark bool, _ *Fonts) *Layout {
	p := plot.New()
	p.Title.Text = heading + "\n" + text
	return &Layout{Spec{Width: width, Height: height, Scale: scale, Dark: dark}, p}
}

// Write writes the picture.
func (l *Layout) Write(w io.Writer, format Format) error {
	pixel := vg.Length(0.75 * l.spec.scale())
	to, err := l.plot.WriterTo(vg.Length(l.spec.Width)*pixel, vg.Length(l.spec.Height)*pixel, string(format))
	if err != nil {
		return fmt.Errorf("drawing: %w", err)
	}
	_, err = to.WriteTo(w)
	return err
}

// Marks returns the places of the points.
func (l *Layout) Marks() []Mark { return nil }

// PlotArea returns where the data is drawn, in unscaled pixels, and the times at
// its left and right edges. Both are empty if the picture has no time axis.
func (l *Layout) PlotArea() (image.Rectangle, kpi.Range) {
	return image.Rect(0, 0, l.spec.Width, l.spec.Height), l.spec.Range
}

// Shown is how many series are drawn.
func (l *Layout) Shown() int { return len(l.spec.Series) }
