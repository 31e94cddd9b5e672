package chart

import "math"

// Tile is a place for a picture on a [Poster], or a heading above those that follow.
type Tile struct {
	Heading string // if it is not empty, the tile has nothing else

	Span   int // in columns, from 1
	Remark string
	// Numbers is how many large numbers the picture has, if that is all it shows.
	Numbers int
	// Rows is how many rows the picture has, if it is a table.
	Rows int
}

// narrowestColumn is the least width in which a chart reads well.
const narrowestColumn = 380

// posterGrid divides a poster's width among its columns.
type posterGrid struct {
	metrics      // of a chart in one column
	columns      int
	edge, gutter float64 // around the columns and between them
	column       float64 // the width of one
}

// newPosterGrid has fewer than most columns if they would be too narrow, or if no row would reach the last.
func newPosterGrid(width, most int, tiles []Tile) posterGrid {
	fitting := min(max(width/narrowestColumn, 1), most)
	g := posterGrid{columns: 1}
	for _, row := range rowsOf(tiles, fitting) {
		used := 0
		for _, i := range row {
			used += min(tiles[i].Span, fitting)
		}
		g.columns = max(g.columns, used)
	}
	g.gutter = math.Round(max(float64(width)/100, 8))
	g.edge = math.Round(1.5 * g.gutter)
	g.column = (float64(width) - 2*g.edge - g.gutter*float64(g.columns-1)) / float64(g.columns)
	g.metrics = metricsOf(int(g.column), int(g.chartHeight()))
	return g
}

// rowsOf groups the tiles' indexes, in order. A heading has a row to itself.
func rowsOf(tiles []Tile, columns int) (rows [][]int) {
	free := 0
	for i, tile := range tiles {
		span := min(tile.Span, columns)
		if tile.Heading != "" {
			span = columns
		}
		if span > free {
			rows, free = append(rows, nil), columns
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], i)
		free -= span
	}
	return rows
}

// sides returns the left and right of a tile that starts at a column, in whole pixels.
func (g posterGrid) sides(first, span int) (left, right float64) {
	pitch := g.column + g.gutter
	return math.Round(g.edge + pitch*float64(first)), math.Round(g.edge + pitch*float64(first+span) - g.gutter)
}

func (g posterGrid) chartHeight() float64 { return math.Round(g.column * 0.62) }

// pictureHeight is what a tile needs. Its row is as high as the neediest.
func (g posterGrid) pictureHeight(tile Tile) float64 {
	const numberShare, tallestShare = 0.66, 2 // of a chart's height
	span, low := min(tile.Span, g.columns), math.Round(g.chartHeight()*numberShare)
	switch {
	case tile.Numbers > 0 && tile.Numbers <= span:
		return low
	case tile.Rows > 0:
		_, right := g.sides(0, span)
		return tableHeight(tile.Rows, right-g.edge, low, g.chartHeight()*tallestShare)
	}
	return g.chartHeight()
}

// tableHeight is the least at which a table has room for its rows. Type grows with a picture, so it is found by trying.
func tableHeight(rows int, width, lowest, highest float64) float64 {
	const frameHeight, rowHeight, step = 215, 22, 10 // at zoom 1
	for height := lowest; height < highest; height += step {
		if metricsOf(int(width), int(height)).zoom*float64(frameHeight+rowHeight*rows) <= height {
			return height
		}
	}
	return highest
}
