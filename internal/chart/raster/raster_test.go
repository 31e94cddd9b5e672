package raster

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"

	"kpiserver/internal/chart/typeface"
)

func newStudio(t *testing.T) *Studio {
	t.Helper()
	fonts, err := typeface.Load(nil, nil, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	return NewStudio(fonts)
}

// picture goes through the standard decoder, which checks every checksum.
func picture(t *testing.T, c *Canvas) image.Image {
	t.Helper()
	var file bytes.Buffer
	if err := c.WritePNG(&file); err != nil {
		t.Fatal(err)
	}
	decoded, err := png.Decode(&file)
	if err != nil {
		t.Fatalf("%d × %d: %v", c.width, c.height, err)
	}
	return decoded
}

// distance is the largest difference in any channel, up to 255.
func distance(a, b color.Color) float64 {
	x, y := nrgba(a), nrgba(b)
	return max(math.Abs(float64(x.R)-float64(y.R)), math.Abs(float64(x.G)-float64(y.G)), math.Abs(float64(x.B)-float64(y.B)))
}

func through(coordinates ...vg.Length) (path vg.Path) {
	path.Move(vg.Point{X: coordinates[0], Y: coordinates[1]})
	for pair := range slices.Chunk(coordinates[2:], 2) {
		path.Line(vg.Point{X: pair[0], Y: pair[1]})
	}
	return path
}

func TestShapesMatchVgimg(t *testing.T) {
	studio := newStudio(t)
	var circle, curves vg.Path
	circle.Move(vg.Point{X: 80, Y: 50})
	circle.Arc(vg.Point{X: 50, Y: 50}, 30, 0, 2*math.Pi)
	curves.Move(vg.Point{X: 5, Y: 5})
	curves.QuadTo(vg.Point{X: 20, Y: 90}, vg.Point{X: 50, Y: 50})
	curves.CubeTo(vg.Point{X: 70, Y: 10}, vg.Point{X: 99, Y: 20}, vg.Point{X: 60, Y: 90})
	zigzag := through(5, 10, 20, 90, 22, 15, 60, 50, 95, 52)
	tiles := image.NewGray(image.Rect(0, 0, 60, 60))
	for i := range tiles.Pix {
		tiles.Pix[i] = uint8(i / 60 * 4)
	}
	for name, draw := range map[string]func(vg.Canvas){
		"line":          func(c vg.Canvas) { c.Stroke(zigzag) },
		"line backward": func(c vg.Canvas) { c.Stroke(through(90, 10, 10, 30, 80, 60, 80, 90, 20, 80)) },
		"line outside":  func(c vg.Canvas) { c.Stroke(through(-10, -40, 50, 200, 120, -90)) },
		"dashes":        func(c vg.Canvas) { c.SetLineDash([]vg.Length{50, 20}, 0); c.Stroke(zigzag) },
		"curves":        func(c vg.Canvas) { c.Stroke(curves) },
		"disc":          func(c vg.Canvas) { c.Fill(circle) },
		"rectangle":     func(c vg.Canvas) { c.Fill(through(10, 10, 120, 10, 120, 40, 10, 40)) },
		"area":          func(c vg.Canvas) { c.Fill(through(10, 5, 10, 40.5, 30, 90, 60, 20, 90.5, 70, 90.5, 5)) },
		"hook":          func(c vg.Canvas) { c.Fill(through(10, 10, 90, 15, 30, 50, 130, 85, 10, 90)) },
		"ring":          func(c vg.Canvas) { c.Fill(append(through(10, 10, 90, 10, 50, 90), through(40, 20, 50, 50, 60, 20)...)) },
		"translucent": func(c vg.Canvas) {
			c.Fill(circle)
			c.SetColor(color.NRGBA{R: 255, A: 128})
			c.Fill(through(0, 0, 60, 0, 60, 60, 0, 60))
		},
		"transformed": func(c vg.Canvas) {
			c.Push()
			c.Translate(vg.Point{X: 50, Y: 10})
			c.Rotate(0.7)
			c.Scale(0.8, 0.4)
			c.Fill(circle)
			c.Pop()
			c.Stroke(zigzag)
		},
		"image": func(c vg.Canvas) {
			c.DrawImage(vg.Rectangle{Min: vg.Point{X: 20, Y: 10}, Max: vg.Point{X: 80, Y: 70}}, tiles)
		},
		"large text": func(c vg.Canvas) { c.FillString(studio.fonts.Face(130, true), vg.Point{X: 5, Y: 3}, "R") },
		"text":       func(c vg.Canvas) { c.FillString(studio.fonts.Face(48, false), vg.Point{X: 5, Y: 30}, "R") },
	} {
		t.Run(name, func(t *testing.T) {
			ours, theirs := studio.Canvas(100, 100, 1, color.White), vgimg.NewWith(vgimg.UseWH(100, 100), vgimg.UseDPI(72))
			defer ours.Release()
			for _, c := range []vg.Canvas{ours, theirs} {
				c.SetColor(color.RGBA{R: 20, G: 60, B: 140, A: 255})
				c.SetLineWidth(2)
				draw(c)
			}
			got, ink, difference := picture(t, ours), 0.0, 0.0
			for i := range 100 * 100 {
				want := theirs.Image().At(i%100, i/100)
				ink, difference = ink+distance(want, color.White), difference+distance(want, got.At(i%100, i/100))
			}
			if ink == 0 || difference > 0.1*ink {
				t.Errorf("the pictures differ by %.0f of %.0f ink", difference, ink)
			}
		})
	}
}

// paintRandomly makes runs, repeated rows and noise in some number of colours.
func paintRandomly(c *Canvas, random *rand.Rand, colors int) {
	for range random.IntN(4 * colors) {
		n := random.IntN(colors)
		c.palette.dip(color.NRGBA{R: uint8(n * 7), G: uint8(n / 3), B: uint8(n * 101), A: 255})
		x, y, reach := random.IntN(c.width), random.IntN(c.height), 1+random.IntN(1<<random.IntN(11))
		c.fillRectangle(image.Rect(x, y, x+reach, y+1+random.IntN(6)))
	}
}

func TestFileHoldsExactlyThePixels(t *testing.T) {
	studio, random := newStudio(t), rand.New(rand.NewPCG(1, 1))
	for _, width := range []int{1, 2, 3, 4, 5, 7, 8, 9, 64, 257, 258, 259, 260, 261, 262, 517, 800, 32767, 32768, 40000} {
		for range 1 + 4000/(width+200) {
			c := studio.Canvas(vg.Length(width), vg.Length(1+random.IntN(12)), 1, color.White)
			paintRandomly(c, random, 1+random.IntN(250))
			got := picture(t, c)
			for i, pixel := range c.pixels {
				if distance(got.At(i%width, i/width), c.palette.colors[pixel]) != 0 {
					t.Fatalf("width %d: pixel %d differs", width, i)
				}
			}
			c.Release()
		}
	}
}

func TestManyColorsStayNear(t *testing.T) {
	studio, random := newStudio(t), rand.New(rand.NewPCG(2, 2))
	lines := studio.Canvas(300, 200, 1, color.White)
	for range 12 {
		lines.SetColor(color.RGBA{R: uint8(random.IntN(200)), G: uint8(random.IntN(200)), B: uint8(random.IntN(200)), A: 255})
		path := through(0, 100)
		for x := range 100 {
			path.Line(vg.Point{X: vg.Length(3 * x), Y: vg.Length(200 * random.Float64())})
		}
		lines.Stroke(path)
	}
	noise := studio.Canvas(200, 200, 1, color.White)
	for i := range noise.pixels {
		noise.palette.dip(color.NRGBA{R: uint8(random.Uint32()), G: uint8(random.Uint32()), B: uint8(random.Uint32()), A: 255})
		noise.pixels[i] = noise.palette.inkShade
	}
	for c, most := range map[*Canvas]float64{lines: 31, noise: 63} {
		if len(c.palette.colors) <= pngColors {
			t.Fatal("the picture has too few colours to be reduced")
		}
		got := picture(t, c)
		for i, pixel := range c.pixels {
			want := c.palette.colors[pixel]
			_, ink := c.palette.inks[want]
			if d := distance(got.At(i%c.width, i/c.width), want); d > most || d > 0 && ink && c == lines {
				t.Fatalf("pixel %d is %.0f away from %v", i, d, want)
			}
		}
	}
}

func TestCodesOfSkewedCountsAreShortAndComplete(t *testing.T) {
	counts := [literalSymbols]int{1, 1}
	for i := 2; i < 40; i++ {
		counts[i] = counts[i-1] + counts[i-2]
	}
	codes, space := huffmanCodes(counts), 0
	for _, c := range codes[:40] {
		if c.length < 1 || c.length > longestCode {
			t.Fatalf("a code has %d bits", c.length)
		}
		space += 1 << (longestCode - c.length)
	}
	if space != 1<<longestCode {
		t.Errorf("the codes fill %d of %d", space, 1<<longestCode)
	}
}

func TestReusedCanvasStartsClean(t *testing.T) {
	studio := newStudio(t)
	for range 3 {
		c := studio.Canvas(50, 40, 1, color.Black)
		if got := picture(t, c); slices.Max(c.pixels) != 0 || distance(got.At(9, 9), color.Black) != 0 {
			t.Fatal("the canvas is not blank")
		}
		c.SetColor(color.White)
		c.Stroke(through(0, 0, vg.Length(math.NaN()), 5, 30, vg.Length(math.Inf(1)), 1e300, 0, 50, 40))
		if slices.Max(c.pixels) == 0 {
			t.Fatal("the finite points were not joined")
		}
		c.Release()
	}
}
