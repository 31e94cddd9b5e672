package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
)

// theme is the colours of a picture. All are opaque.
type theme struct {
	background, title, text, faint color.RGBA
	grid, axis, target, targetBand color.RGBA
	warning, warningText           color.RGBA
	warningBand, miss, rest        color.RGBA
	good, bad                      color.RGBA // for text

	series                [mostColors]color.RGBA
	grey                  int // the one of series that could be taken for rest
	sequential, diverging [5]color.RGBA
}

// A key's colour is one of the first fewColors, each of another hue. The first safeColors
// stay apart for colour-blind readers. The rest are for pictures of more series.
const (
	fewColors  = 4
	safeColors = 8
	mostColors = 12
)

// pooledKey is that of the series of all entities, which gets the first colour.
const pooledKey = "all"

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func themeOf(dark bool) *theme {
	if dark {
		return &theme{
			background: rgb(0x16191f), title: rgb(0xf2f4f7), text: rgb(0xb4bbc6), faint: rgb(0x8d96a3),
			grid: rgb(0x2b3039), axis: rgb(0x6a7380), target: rgb(0xd3d8df), targetBand: rgb(0x1b2a27),
			warning: rgb(0xf0a92e), warningText: rgb(0xffd98f), warningBand: rgb(0x43320f), miss: rgb(0xf07b3f),
			rest: rgb(0x535b67), grey: 10, good: rgb(0x4fd1a1), bad: rgb(0xff8a66),
			series: [...]color.RGBA{rgb(0x559be8), rgb(0xf07b3f), rgb(0x3fd1a0), rgb(0xcf5a9e), rgb(0xf2cf4e), rgb(0x7a55e6),
				rgb(0xc9483f), rgb(0xa5dcff), rgb(0x8fa03a), rgb(0xe8d5c0), rgb(0x8b949f), rgb(0x1f8a8f)},
			sequential: [...]color.RGBA{rgb(0x232f4b), rgb(0x2b5d8f), rgb(0x2c979f), rgb(0x7fcb93), rgb(0xf4f0a0)},
			diverging:  [...]color.RGBA{rgb(0xa5dcff), rgb(0x3b7cc4), rgb(0x343840), rgb(0xc9583a), rgb(0xffd09a)},
		}
	}
	return &theme{
		background: rgb(0xffffff), title: rgb(0x1a1f27), text: rgb(0x525a66), faint: rgb(0x6f7783),
		grid: rgb(0xe6e8ec), axis: rgb(0x969da8), target: rgb(0x3d444f), targetBand: rgb(0xeef7f1),
		warning: rgb(0xe09112), warningText: rgb(0x6e4200), warningBand: rgb(0xfff1cf), miss: rgb(0xd2571a),
		rest: rgb(0xc2c7cf), grey: 9, good: rgb(0x087a5f), bad: rgb(0xc03d12),
		series: [...]color.RGBA{rgb(0x1f68b8), rgb(0xd2571a), rgb(0x0a9678), rgb(0x8a1f4b), rgb(0xdba21c), rgb(0xc76bab),
			rgb(0x4fb0e6), rgb(0x35297d), rgb(0x56701c), rgb(0x8b929c), rgb(0x5c3d22), rgb(0xee8f80)},
		sequential: [...]color.RGBA{rgb(0xf2f6d0), rgb(0xa4d9b8), rgb(0x41aec0), rgb(0x2268ab), rgb(0x14265f)},
		diverging:  [...]color.RGBA{rgb(0x17498c), rgb(0x6ba7d4), rgb(0xf1efea), rgb(0xe88b62), rgb(0x96182a)},
	}
}

// mix goes a share of the way from one colour to another.
func mix(from, to color.RGBA, share float64) color.RGBA {
	channel := func(a, b uint8) uint8 { return uint8(float64(a) + (float64(b)-float64(a))*share + 0.5) }
	return color.RGBA{R: channel(from.R, to.R), G: channel(from.G, to.G), B: channel(from.B, to.B), A: 255}
}

// brightness runs from 0 to 1.
func brightness(c color.RGBA) float64 {
	return (0.299*float64(c.R) + 0.587*float64(c.G) + 0.114*float64(c.B)) / 255
}

// pale is the colour of what is incomplete.
func (t *theme) pale(c color.RGBA) color.RGBA { return mix(c, t.background, 0.68) }

// legible moves a colour away from the background until it serves for small text.
func (t *theme) legible(c color.RGBA) color.RGBA {
	const enough = 0.52
	for range 8 {
		if math.Abs(brightness(c)-brightness(t.background)) < enough {
			c = mix(c, t.title, 0.08)
		}
	}
	return c
}

// textOn is the colour for text on a filled shape.
func textOn(fill color.RGBA) color.RGBA {
	if brightness(fill) > 0.52 {
		return rgb(0x14181f)
	}
	return rgb(0xffffff)
}

// ownColor gives neighbours, such as web-1 and web-2, different colours.
func ownColor(key string) int {
	const prime = 1<<31 - 1
	if key == pooledKey {
		return 0
	}
	sum, last := uint64(0), uint64(0)
	for _, r := range key {
		sum, last = (sum*48271+last)%prime, uint64(r)
	}
	return int((sum*48271%prime + last) % fewColors)
}

// seriesColors gives each series its key's own colour. Where keys share one, the
// first in byte order keeps it, so the order of the series does not matter. A series
// that is alone, or beside the pooled rest only, has the first colour.
func (t *theme) seriesColors(series []Series) []color.RGBA {
	order := make([]int, len(series))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(series[a].Key, series[b].Key) })
	colors := make([]color.RGBA, len(series))
	var taken [mostColors]bool
	taken[t.grey] = slices.ContainsFunc(series, func(s Series) bool { return s.Pools > 0 })
	unpooled, _ := Spec{Series: series}.seriesCount()
	for _, i := range order {
		if series[i].Pools > 0 {
			colors[i] = t.rest
		} else if own := ownColor(series[i].Key); !taken[own] && unpooled > 1 {
			colors[i], taken[own] = t.series[own], true
		}
	}
	for _, i := range order {
		if colors[i].A == 0 {
			free := max(slices.Index(taken[:], false), 0)
			colors[i], taken[free] = t.series[free], true
		}
	}
	return colors
}

// colorsInTurn is for several metrics, whose keys repeat. Each pooled rest has a grey of its own.
func (t *theme) colorsInTurn(series []Series) []color.RGBA {
	colors := make([]color.RGBA, len(series))
	own, pooled := 0, 0
	for i := range series {
		if series[i].Pools > 0 {
			colors[i] = mix(t.rest, t.title, 1-math.Pow(0.7, float64(pooled)))
			pooled++
		} else {
			colors[i] = t.series[own%mostColors]
			own++
		}
	}
	return colors
}

// metrics are the sizes of a picture's parts, in pixels.
type metrics struct {
	zoom                         float64 // 1 at 800 × 450
	margin, gap                  float64
	title, subtitle, label, note float64 // sizes of type
}

// metricsOf lets type grow and shrink more slowly than the picture.
func metricsOf(width, height int) metrics {
	size := min(float64(width)/800, float64(height)/450)
	zoom, display := 0.68+0.32*size, 0.45+0.55*size
	if size > 1 {
		zoom = math.Pow(size, 0.85)
		display = zoom
	}
	half := func(size, least float64) float64 { return max(math.Round(size*2)/2, least) }
	return metrics{
		zoom: zoom, margin: math.Round(max(24*min(size, zoom), 8)), gap: math.Round(8 * display),
		title: half(20*display, 12), subtitle: half(13.5*zoom, 10), label: half(12*zoom, 10), note: half(11*zoom, 9),
	}
}
