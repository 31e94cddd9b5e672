package chart

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/text"

	"kpiserver/internal/text/words"
)

// PosterSpec says what a [Poster] holds. Its height follows.
type PosterSpec struct {
	Cover      Cover
	Tiles      []Tile
	Columns    int     // where there is room
	Width      int     // before Scale
	Scale      float64 // 0 means 1, or as much less as it takes to stay within MostPixels
	MostPixels int64
}

// Poster is one picture of many, in a grid under a title.
type Poster struct {
	sheet *sheet
	cards []card // by tile; zero for a heading
}

// card is the place of a tile.
type card struct {
	whole, picture box
	remark         paragraph
}

// A poster needs some width for its title, and shrinks no further than a URL can scale a picture.
const (
	narrowestPoster     = 240
	smallestPosterScale = 0.25
)

// NewPoster gives each tile its place. Its only errors are *[InputError].
func NewPoster(spec PosterSpec, fonts *Fonts) (*Poster, error) {
	if spec.Width < narrowestPoster || spec.Width > longestSide {
		return nil, &InputError{"width", fmt.Sprintf("The width of a board must be from %d to %d pixels.", narrowestPoster, longestSide)}
	}
	spec.Cover = spec.Cover.cleaned()
	// The scale depends on the height, so the poster is laid out once just to measure it.
	_, height := spec.lay(Room{spec.Width, 1, 1}, fonts)
	scale, err := spec.scaleFor(height)
	if err != nil {
		return nil, err
	}
	poster, _ := spec.lay(Room{spec.Width, height, scale}, fonts)
	return poster, nil
}

func (spec PosterSpec) scaleFor(height int) (float64, error) {
	limit := min(spec.MostPixels, mostPixels)
	largest := min(math.Sqrt(float64(limit)/(float64(spec.Width+1)*float64(height+1))), longestSide/float64(max(spec.Width, height)))
	largest = math.Floor(largest*100) / 100
	scale := spec.Scale
	if scale == 0 {
		scale = min(max(largest, smallestPosterScale), 1)
	}
	if scale <= largest {
		return scale, nil
	}
	parameter, remedy := "width", "Try a smaller width, fewer tiles or the board's PDF."
	if spec.Scale != 0 && largest >= smallestPosterScale {
		parameter, remedy = "scale", fmt.Sprintf("Try scale=%g, or the board's PDF.", largest)
	}
	return 0, &InputError{parameter, fmt.Sprintf("This board is %d × %d at scale %g, and a picture can have %s pixels (limits.pixels) and %s on a side. %s",
		spec.Width, height, scale, words.Count(limit), words.Count(longestSide), remedy)}
}

// lay draws all but the cards, and returns the height that the poster needs.
func (spec PosterSpec) lay(size Room, fonts *Fonts) (*Poster, int) {
	grid := newPosterGrid(spec.Width, spec.Columns, spec.Tiles)
	s := spec.Cover.emptySheet(size, fonts)
	s.metrics, s.allColors = grid.metrics, true
	s.background = mix(s.theme.background, s.theme.grid, 0.45)
	if spec.Cover.Dark {
		s.background = mix(s.theme.background, rgb(0), 0.4)
	}
	s.free = s.picture().inset(grid.edge)
	p := &Poster{sheet: s, cards: make([]card, len(spec.Tiles))}
	p.drawCover(spec.Cover)
	for _, row := range rowsOf(spec.Tiles, grid.columns) {
		if heading := spec.Tiles[row[0]].Heading; heading != "" {
			p.drawHeading(clean(heading))
		} else {
			p.planRow(spec.Tiles, row, grid)
		}
	}
	return p, int(math.Ceil(s.free.top - grid.gutter + grid.edge))
}

// drawCover puts the date at the right of the title if there is room, and else under it.
func (p *Poster) drawCover(cover Cover) {
	s := p.sheet
	titleType, plain := typeStyle{math.Round(s.title * 1.9), true, s.theme.title}, typeStyle{math.Round(s.subtitle * 1.4), false, s.theme.text}
	subtitle := cover.Subtitle
	if s.width(cover.Title, titleType)+4*s.gap+s.width(cover.Date, plain) <= s.free.width() {
		baseline := label{typeStyle: titleType, middle: s.free.top + titleType.lineHeight()/2}.baseline()
		s.write(cover.Date, plain, s.free.right, baseline-label{typeStyle: plain}.baseline(), text.XRight)
	} else {
		subtitle = joinWords(cover.Date, " · ", subtitle)
	}
	p.drawText(cover.Title, titleType)
	s.free.top += s.gap / 2
	p.drawText(subtitle, plain)
	p.drawText(cover.Notice, typeStyle{s.subtitle, false, s.theme.text})
	s.free.top += 2.5 * s.gap
}

func (p *Poster) drawHeading(heading string) {
	s := p.sheet
	s.free.top += s.gap
	p.drawText(heading, typeStyle{math.Round(s.title * 1.3), true, s.theme.title})
	s.free.top += 1.5 * s.gap
}

// drawText takes the next lines of the poster.
func (p *Poster) drawText(words string, style typeStyle) {
	const mostLines = 3
	s := p.sheet
	lines := s.paragraph(words, style, math.Round(style.size*0.7), s.free.width(), mostLines*style.lineHeight())
	s.free.top = s.writeParagraph(lines, s.free.left, s.free.top)
}

// planRow gives the pictures of a row one height, and its cards another, with room for the longest remark.
func (p *Poster) planRow(tiles []Tile, row []int, grid posterGrid) {
	const mostLines = 30
	s := p.sheet
	style := typeStyle{size: math.Round(s.subtitle * 1.15)}
	top, height := math.Round(s.free.top), 0.0
	for _, i := range row {
		height = max(height, grid.pictureHeight(tiles[i]))
	}
	column, bottom := 0, top+height
	for _, i := range row {
		span := min(tiles[i].Span, grid.columns)
		left, right := grid.sides(column, span)
		column += span
		c := &p.cards[i]
		c.picture = box{left, top, right, top + height}
		c.remark = s.paragraph(clean(tiles[i].Remark), style, style.size, right-left-2*c.margin()-remarkIndent, mostLines*style.lineHeight())
		if len(c.remark.lines) > 0 {
			bottom = max(bottom, c.picture.bottom+c.remark.height()+c.margin())
		}
	}
	for _, i := range row {
		p.cards[i].whole = p.cards[i].picture
		p.cards[i].whole.bottom = bottom
	}
	s.free.top = bottom + grid.gutter
}

// margin is that of the card's picture.
func (c card) margin() float64 {
	return metricsOf(int(c.picture.width()), int(c.picture.height())).margin
}

// Room is what a tile has for its picture.
func (p *Poster) Room(tile int) Room {
	area := p.cards[tile].picture
	return Room{int(area.width()), int(area.height()), p.sheet.document.Scale}
}

// Place puts a picture of the size that Room gives on its tile, which gets the picture's theme.
func (p *Poster) Place(tile int, picture *Layout) {
	s, c := p.sheet, p.cards[tile]
	colors := themeOf(picture.isDark())
	s.fill(c.whole.inset(-s.hairline()), s.theme.grid)
	s.fill(c.whole, colors.background)
	s.paste(picture, c.picture.left, c.picture.top)
	s.drawRemark(c.remark, colors, c.picture.left+c.margin(), c.picture.bottom)
}

// Layout is the poster with the pictures that have been placed.
func (p *Poster) Layout() *Layout { return p.sheet.Layout }
