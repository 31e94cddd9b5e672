package views

import "io"

// output collects small appends and writes them in large pieces.
type output struct {
	w   io.Writer
	buf []byte
}

const outputPiece = 32 << 10

func newOutput(w io.Writer) *output { return &output{w: w, buf: make([]byte, 0, 4<<10)} }

func (o *output) text(text string) { o.buf = append(o.buf, text...) }

// spill writes what has been collected if that is enough for a piece.
func (o *output) spill() error {
	if len(o.buf) < outputPiece {
		return nil
	}
	return o.flush()
}

func (o *output) flush() error {
	_, err := o.w.Write(o.buf)
	o.buf = o.buf[:0]
	return err
}
