package raster

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// The alphabets of RFC 1951.
const (
	endOfBlock      = 256
	literalSymbols  = 286
	distanceSymbols = 30
	longestCode     = 15
)

// code is a string of bits, the first of them lowest.
type code struct {
	bits   uint64
	length uint
}

func (c code) then(next code) code { return code{c.bits | next.bits<<c.length, c.length + next.length} }

// lengthSymbol returns the symbol and extra bits of a copy's length less shortestCopy.
func lengthSymbol(excess int) (int, code) {
	if excess == longestCopy-shortestCopy {
		return literalSymbols - 1, code{}
	}
	extra := max(bits.Len(uint(excess))-3, 0)
	return endOfBlock + 1 + 4*extra + excess>>extra, code{uint64(excess & (1<<extra - 1)), uint(extra)}
}

func distanceSymbol(distance int) (int, code) {
	excess := distance - 1
	extra := max(bits.Len(uint(excess))-2, 0)
	return 2*extra + excess>>extra, code{uint64(excess & (1<<extra - 1)), uint(extra)}
}

// appendBlock writes the tokens as one final block with its own Huffman codes.
// stride, at least 2, is the distance of a copy from above.
func appendBlock(file []byte, tokens []token, stride int) []byte {
	var tokenCounts [tokenKinds]int
	for _, t := range tokens {
		tokenCounts[t]++
	}
	counts := [literalSymbols]int{endOfBlock: 1}
	copy(counts[:], tokenCounts[:copyLeft])
	for excess := range copyAbove - copyLeft {
		symbol, _ := lengthSymbol(int(excess))
		counts[symbol] += tokenCounts[copyLeft+excess] + tokenCounts[copyAbove+excess]
	}
	symbols := huffmanCodes(counts)
	aboveSymbol, aboveExtra := distanceSymbol(min(stride, farthestCopy))

	var codes [tokenKinds]code
	copy(codes[:], symbols[:copyLeft])
	for excess := range copyAbove - copyLeft {
		symbol, extra := lengthSymbol(int(excess))
		length := symbols[symbol].then(extra)
		codes[copyLeft+excess] = length.then(code{0, 1})
		codes[copyAbove+excess] = length.then(code{1, 1}).then(aboveExtra)
	}
	size := 0
	for t, count := range tokenCounts {
		size += count * int(codes[t].length)
	}
	const headerAndSlack = 256
	w := bitWriter{file: slices.Grow(file, size/8+headerAndSlack)}
	w.header(&symbols, aboveSymbol)
	w.putTokens(tokens, &codes)
	w.put(symbols[endOfBlock], code{0, 7})
	return w.file
}

// bitWriter needs spare room in file for all that it writes, and 8 bytes more.
type bitWriter struct {
	file    []byte
	pending code // less than a byte
}

func (w *bitWriter) put(codes ...code) {
	for _, c := range codes {
		for w.pending = w.pending.then(c); w.pending.length >= 8; {
			w.file = append(w.file, byte(w.pending.bits))
			w.pending = code{w.pending.bits >> 8, w.pending.length - 8}
		}
	}
}

// putTokens is put without a branch: it always stores 8 bytes, and keeps the full ones.
func (w *bitWriter) putTokens(tokens []token, codes *[tokenKinds]code) {
	room, end := w.file[:cap(w.file)], uint(len(w.file))
	pending, length := w.pending.bits, w.pending.length
	for _, t := range tokens {
		pending |= codes[t].bits << (length & 7)
		length += codes[t].length
		binary.LittleEndian.PutUint64(room[end:end+8], pending)
		end, pending, length = end+length/8, pending>>(length&56), length%8
	}
	w.file, w.pending = room[:end], code{pending, length}
}

// header gives each code's length in four plain bits, and one bit to each of the
// two distances.
func (w *bitWriter) header(symbols *[literalSymbols]code, aboveSymbol int) {
	const lastBlock, ownCodes, lengthCodes, repeatCodes = 1, 2, 19, 3
	w.put(code{lastBlock, 1}, code{ownCodes, 2})
	w.put(code{literalSymbols - 257, 5}, code{distanceSymbols - 1, 5}, code{lengthCodes - 4, 4}, code{0, 3 * repeatCodes})
	for range lengthCodes - repeatCodes {
		w.put(code{4, 3})
	}
	for _, symbol := range symbols {
		w.put(reversed(symbol.length, 4))
	}
	var distances [distanceSymbols]uint
	distances[0], distances[aboveSymbol] = 1, 1
	for _, length := range distances {
		w.put(reversed(length, 4))
	}
}

// reversed is a Huffman code, which is sent from its highest bit.
func reversed(value, length uint) code {
	return code{uint64(bits.Reverse16(uint16(value)) >> (16 - length)), length}
}

// huffmanCodes needs two or more symbols to occur.
func huffmanCodes(counts [literalSymbols]int) (codes [literalSymbols]code) {
	lengths := codeLengths(&counts)
	for slices.Max(lengths[:]) > longestCode {
		for i, count := range counts {
			counts[i] = (count + 3) / 4 // evener counts give a flatter tree
		}
		lengths = codeLengths(&counts)
	}
	next := uint(0)
	for length := uint(1); length <= longestCode; length++ {
		for symbol, own := range lengths {
			if own == length {
				codes[symbol] = reversed(next, length)
				next++
			}
		}
		next *= 2
	}
	return codes
}

// codeLengths joins the two lightest trees until one is left. Leaves and joined
// trees each wait in ascending order.
func codeLengths(counts *[literalSymbols]int) (lengths [literalSymbols]uint) {
	leaves := make([]int64, 0, literalSymbols) // count<<16 | symbol
	for symbol, count := range counts {
		if count > 0 {
			leaves = append(leaves, int64(count)<<16|int64(symbol))
		}
	}
	slices.Sort(leaves)
	var weights [2 * literalSymbols]int64
	var parents [2 * literalSymbols]int
	for i, leaf := range leaves {
		weights[i] = leaf >> 16
	}
	leaf, tree, root := 0, len(leaves), 2*len(leaves)-2
	for joined := len(leaves); joined <= root; joined++ {
		for range 2 {
			lightest := &tree
			if leaf < len(leaves) && (tree == joined || weights[leaf] <= weights[tree]) {
				lightest = &leaf
			}
			weights[joined] += weights[*lightest]
			parents[*lightest] = joined
			*lightest++
		}
	}
	var depths [2 * literalSymbols]uint
	for node := root - 1; node >= 0; node-- {
		if depths[node] = depths[parents[node]] + 1; node < len(leaves) {
			lengths[uint16(leaves[node])] = depths[node]
		}
	}
	return lengths
}
