package columns

import (
	"math"
	"slices"

	"kpiserver/kpi"
)

// Packed is a column of whole numbers, in one, two or four bytes each. If they
// are all the same it takes no memory. The zero value is all zeros.
type Packed struct {
	Max uint32 // no number is greater

	narrow []uint8
	medium []uint16
	wide   []uint32
}

type unsigned interface{ uint8 | uint16 | uint32 }

func pack(numbers []uint32) Packed {
	least, most := uint32(math.MaxUint32), uint32(0)
	for _, number := range numbers {
		least, most = min(least, number), max(most, number)
	}
	switch {
	case least >= most:
		return Packed{Max: most}
	case most <= math.MaxUint8:
		return Packed{Max: most, narrow: convert(numbers, make([]uint8, len(numbers)))}
	case most <= math.MaxUint16:
		return Packed{Max: most, medium: convert(numbers, make([]uint16, len(numbers)))}
	}
	return Packed{Max: most, wide: slices.Clone(numbers)}
}

func convert[From, To unsigned](numbers []From, into []To) []To {
	numbers = numbers[:len(into)]
	for i, number := range numbers {
		into[i] = To(number)
	}
	return into
}

// IsConstant reports whether every number is Max.
func (p Packed) IsConstant() bool { return p.narrow == nil && p.medium == nil && p.wide == nil }

// At returns the number of a row.
func (p *Packed) At(row int) uint32 {
	switch {
	case p.narrow != nil:
		return uint32(p.narrow[row])
	case p.medium != nil:
		return uint32(p.medium[row])
	case p.wide != nil:
		return p.wide[row]
	}
	return p.Max
}

// Unpack returns as many numbers as buffer has room for, from a row on. The
// result is read-only, as it may be the column's own memory.
func (p *Packed) Unpack(from int, buffer []uint32) []uint32 {
	switch {
	case p.narrow != nil:
		return widen(p.narrow[from:], 0, buffer)
	case p.medium != nil:
		return widen(p.medium[from:], 0, buffer)
	case p.wide != nil:
		return p.wide[from : from+len(buffer)]
	}
	Fill(buffer, p.Max)
	return buffer
}

// Successors fills into with 1 more than each number from a row on.
func (p *Packed) Successors(from int, into []uint32) {
	switch {
	case p.narrow != nil:
		widen(p.narrow[from:], 1, into)
	case p.medium != nil:
		widen(p.medium[from:], 1, into)
	case p.wide != nil:
		widen(p.wide[from:], 1, into)
	default:
		Fill(into, p.Max+1)
	}
}

// widen fills into with the numbers plus another. Nearly every row of a question passes
// through it and through mask, where four at a time are quicker than one.
func widen[T unsigned](numbers []T, plus uint32, into []uint32) []uint32 {
	numbers = numbers[:len(into)]
	i := 0
	for ; i+4 <= len(into); i += 4 {
		from, to := (*[4]T)(numbers[i:i+4]), (*[4]uint32)(into[i:i+4])
		to[0], to[1], to[2], to[3] = uint32(from[0])+plus, uint32(from[1])+plus, uint32(from[2])+plus, uint32(from[3])+plus
	}
	for ; i < len(into); i++ {
		into[i] = uint32(numbers[i]) + plus
	}
	return into
}

// Map looks the numbers from a row on up in a table, and fills into with the results.
func (p *Packed) Map(from int, table, into []uint32) {
	switch {
	case p.narrow != nil:
		lookUp(p.narrow[from:], table, into)
	case p.medium != nil:
		lookUp(p.medium[from:], table, into)
	case p.wide != nil:
		lookUp(p.wide[from:], table, into)
	default:
		Fill(into, table[p.Max])
	}
}

func lookUp[T unsigned](numbers []T, table, into []uint32) {
	numbers = numbers[:len(into)]
	for i, number := range numbers {
		into[i] = table[number]
	}
}

// Mask is like Map, but joins each result to what into holds with a bitwise and.
func (p *Packed) Mask(from int, table, into []uint32) {
	switch {
	case p.narrow != nil:
		mask(p.narrow[from:], table, into)
	case p.medium != nil:
		mask(p.medium[from:], table, into)
	case p.wide != nil:
		mask(p.wide[from:], table, into)
	case table[p.Max] == 0:
		clear(into)
	}
}

func mask[T unsigned](numbers []T, table, into []uint32) {
	numbers = numbers[:len(into)]
	i := 0
	for ; i+4 <= len(into); i += 4 {
		from, to := (*[4]T)(numbers[i:i+4]), (*[4]uint32)(into[i:i+4])
		to[0] &= table[from[0]]
		to[1] &= table[from[1]]
		to[2] &= table[from[2]]
		to[3] &= table[from[3]]
	}
	for ; i < len(into); i++ {
		into[i] &= table[numbers[i]]
	}
}

// Fill sets every element, by copies that double in length.
func Fill[T uint32 | float64](into []T, value T) {
	if len(into) == 0 {
		return
	}
	into[0] = value
	for filled := 1; filled < len(into); filled *= 2 {
		copy(into[filled:], into[:filled])
	}
}

func (p Packed) bytes() int64 { return int64(len(p.narrow) + 2*len(p.medium) + 4*len(p.wide)) }

// span is some rows of a column, to share or to copy.
type span struct {
	from, to int
	copied   bool
}

func cut[T unsigned | float64 | kpi.Time](column []T, rows span) []T {
	switch {
	case column == nil:
		return nil
	case rows.copied:
		return append([]T{}, column[rows.from:rows.to]...)
	}
	return column[rows.from:rows.to]
}

func (p Packed) part(rows span) Packed {
	return Packed{Max: p.Max, narrow: cut(p.narrow, rows), medium: cut(p.medium, rows), wide: cut(p.wide, rows)}
}
