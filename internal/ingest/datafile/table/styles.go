package table

import (
	"regexp"
	"strings"
)

// numberStyle is what a cell's number format says of its value.
type numberStyle struct {
	kind      styleKind
	fractions bool // it shows parts of a second
}

type styleKind uint8

const (
	plainStyle styleKind = iota
	percentStyle
	dateStyle
	clockStyle
	durationStyle
)

type stylesPart struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Cells []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

func (w *workbook) readStyles(name string) error {
	part, err := decodePart[stylesPart](w, name)
	custom := map[int]numberStyle{}
	for _, format := range part.Formats {
		custom[format.ID] = styleOfCode(format.Code)
	}
	for _, style := range part.Cells {
		known, ok := custom[style.Format]
		if !ok {
			known = numberStyle{kind: builtInKind(style.Format), fractions: style.Format == 47}
		}
		w.styles = append(w.styles, known)
	}
	return err
}

func builtInKind(id int) styleKind {
	switch {
	case id == 9 || id == 10:
		return percentStyle
	case id >= 45 && id <= 47:
		return durationStyle
	case id >= 18 && id <= 21, id == 32, id == 33:
		return clockStyle
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return dateStyle
	}
	return plainStyle
}

// literals are the parts of a number format that say nothing of its kind.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`)

// elapsed matches [h], [mm] and [ss], which count on where a clock starts over.
var elapsed = regexp.MustCompile(`\[(h+|m+|s+)\]`)

func styleOfCode(code string) numberStyle {
	code = strings.ToLower(code)
	style := numberStyle{kind: durationStyle, fractions: strings.Contains(code, ".0")}
	if !elapsed.MatchString(code) {
		style.kind = kindOfCode(literals.ReplaceAllString(code, ""))
	}
	return style
}

func kindOfCode(code string) styleKind {
	switch {
	case strings.Contains(code, "%"):
		return percentStyle
	case strings.Contains(code, "#"):
		return plainStyle
	case strings.ContainsAny(code, "yd"):
		return dateStyle
	case strings.HasPrefix(code, "m:s"), strings.HasPrefix(code, "mm:s"):
		return durationStyle
	case strings.ContainsAny(code, "hs:"):
		return clockStyle
	case strings.Contains(code, "mm"):
		return dateStyle
	}
	return plainStyle
}
