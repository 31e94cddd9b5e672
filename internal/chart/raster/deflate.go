package raster

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A token is a palette index, or a copy of some length from the pixel to the
// left or the row above. Charts repeat in little else, and looking no further is
// several times faster than a general compressor at its fastest.
type token uint16

const (
	shortestCopy = 3
	longestCopy  = 258

	copyLeft   token = 256 // + length - shortestCopy
	copyAbove  token = 512
	tokenKinds       = 768

	farthestCopy = 32768
	adlerBase    = 65521
)

// deflater writes a picture's rows as a zlib stream (RFC 1950 and 1951).
type deflater struct {
	tokens []token

	// Adler-32 follows from each row's sum of bytes and sum of bytes × x.
	sum, moment int64
}

// appendZlib appends the stream of unfiltered PNG rows of indexes[pixel].
// indexes[0] must be 0.
func (d *deflater) appendZlib(file []byte, pixels []shade, width int, indexes []byte) []byte {
	d.tokens = d.tokens[:0]
	low, high := int64(1), int64(0)
	var above []shade
	for ; len(pixels) > 0; pixels = pixels[width:] {
		d.addRow(pixels[:width], above, indexes)
		high = (high + low*int64(width+1) + d.sum*int64(width) - d.moment) % adlerBase
		low = (low + d.sum) % adlerBase
		if width < farthestCopy {
			above = pixels[:width]
		}
	}
	file = appendBlock(append(file, 0x78, 0x01), d.tokens, width+1)
	return binary.BigEndian.AppendUint32(file, uint32(high<<16|low))
}

func (d *deflater) addRow(row, above []shade, indexes []byte) {
	const noFilter = 0
	if len(above) >= shortestCopy && matching(row, above) == len(row) {
		d.tokens = appendCopy(d.tokens, copyAbove, len(row)+1) // and the sums stay
		return
	}
	d.tokens, d.sum, d.moment = append(slices.Grow(d.tokens, len(row)+1), noFilter), 0, 0
	for x := d.addLiterals(row, above, 0, indexes); x < len(row); x = d.addLiterals(row, above, x, indexes) {
		x = d.addCopy(row, above, x, indexes)
	}
}

// addLiterals goes on from x to where a copy can start, and returns that place.
func (d *deflater) addLiterals(row, above []shade, x int, indexes []byte) int {
	const threePixels = 1<<48 - 1
	start := x
	for x = max(x, 1); x+4 <= len(row); x++ {
		here := fourPixels(row[x:])
		if (here^fourPixels(row[x-1:]))&threePixels == 0 || x+4 <= len(above) && here == fourPixels(above[x:]) {
			break
		}
	}
	if x+4 > len(row) {
		x = len(row)
	}
	d.tokens = d.tokens[:len(d.tokens)+x-start]
	tokens, sum, moment := d.tokens[len(d.tokens)-(x-start):], 0, int64(0)
	for i, pixel := range row[start:x] {
		index := int(indexes[pixel])
		tokens[i], sum, moment = token(index), sum+index, moment+int64(index*(start+i))
	}
	d.sum, d.moment = d.sum+int64(sum), d.moment+moment
	return x
}

// addCopy takes the longer copy at x, and returns where it ends.
func (d *deflater) addCopy(row, above []shade, x int, indexes []byte) int {
	left, up := 0, 0
	if row[x] == row[x-1] {
		left = matching(row[x:], row[x-1:])
	}
	if end := x + left; left < shortestCopy || end+4 <= len(above) && fourPixels(row[end:]) == fourPixels(above[end:]) {
		up = matching(row[x:], above[x:])
	}
	if up <= left {
		sum := int64(indexes[row[x]]) * int64(left)
		d.tokens = appendCopy(d.tokens, copyLeft, left)
		d.sum, d.moment = d.sum+sum, d.moment+sum*int64(2*x+left-1)/2
		return x + left
	}
	d.tokens = appendCopy(d.tokens, copyAbove, up)
	for at := x; at < x+up; at += 4 {
		if at+4 > x+up || fourPixels(row[at:]) != 0 { // background adds nothing
			d.addToSums(row[at:min(at+4, x+up)], at, indexes)
		}
	}
	return x + up
}

func (d *deflater) addToSums(pixels []shade, x int, indexes []byte) {
	sum, moment := 0, 0
	for i, pixel := range pixels {
		sum, moment = sum+int(indexes[pixel]), moment+int(indexes[pixel])*(x+i)
	}
	d.sum, d.moment = d.sum+int64(sum), d.moment+int64(moment)
}

// matching counts the pixels at the start of a that equal those of b, which is
// no shorter.
func matching(a, b []shade) (n int) {
	for ; len(a) >= 8 && len(b) >= 8; a, b, n = a[8:], b[8:], n+8 {
		if differ := fourPixels(a) ^ fourPixels(b); differ != 0 {
			return n + bits.TrailingZeros64(differ)/16
		}
		if differ := fourPixels(a[4:]) ^ fourPixels(b[4:]); differ != 0 {
			return n + 4 + bits.TrailingZeros64(differ)/16
		}
	}
	for i := 0; i < len(a) && a[i] == b[i]; i++ {
		n++
	}
	return n
}

// fourPixels compiles to one load.
func fourPixels(p []shade) uint64 {
	return uint64(p[3])<<48 | uint64(p[2])<<32 | uint64(p[1])<<16 | uint64(p[0])
}

func appendCopy(tokens []token, kind token, length int) []token {
	for length > longestCopy {
		part := min(longestCopy, length-shortestCopy)
		tokens, length = append(tokens, kind+token(part-shortestCopy)), length-part
	}
	return append(tokens, kind+token(length-shortestCopy))
}
