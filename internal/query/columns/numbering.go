package columns

// numbering is the codes of a caller's own numbers for the keys of a column. Rows
// keep those until they are packed, as a look-up in the middle of other work is slow.
type numbering struct {
	known []uint64 // a bit for each number
	codes []uint32
}

// isNumber marks a caller's number among the codes of open rows.
const isNumber = 1 << 31

// Number says which key a small number stands for in a column, until ForgetNumbers.
func (b *Builder) Number(column int, number uint32, key []byte) {
	c := &b.labels[column]
	n := &c.numbers
	for len(n.codes) <= int(number) {
		n.codes = append(n.codes, make([]uint32, 64)...)
		n.known = append(n.known, 0)
	}
	n.codes[number] = c.code(key)
	n.known[number/64] |= 1 << (number % 64)
}

// LabelByNumber is a quicker Label. It does nothing, and gives false, unless Number was told the number.
func (b *Builder) LabelByNumber(column int, number uint32) bool {
	known := b.labels[column].numbers.known
	if int(number/64) >= len(known) || known[number/64]&(1<<(number%64)) == 0 {
		return false
	}
	b.addCode(column, isNumber|number)
	return true
}

// ForgetNumbers comes before rows that are numbered in another way.
func (b *Builder) ForgetNumbers() {
	for column := range b.labels {
		b.labels[column].numbers.resolve(b.open.codes[column])
		b.labels[column].numbers = numbering{}
	}
}

// resolve puts codes in the place of numbers.
func (n *numbering) resolve(codes []uint32) {
	if n.codes == nil {
		return
	}
	for i, code := range codes {
		if code&isNumber != 0 {
			codes[i] = n.codes[code&^isNumber]
		}
	}
}
