package views

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// escapeLike matches text that a reader would take for an escape, as it takes
// _x0041_ for A. A character that gets escaped supplies the closing underscore too.
var escapeLike = regexp.MustCompile(`^_x[0-9A-Fa-f]{1,4}[_\x00-\x1F\x{FFFE}\x{FFFF}]`)

// cellText gives text as a cell must hold it to read back the same, cut to what
// a cell can hold. It is ECMA-376's ST_Xstring, and is still to be escaped as XML.
func cellText(text string) string {
	var escaped strings.Builder
	escaped.Grow(len(text))
	length := 0
	for i, c := range text {
		length += utf16.RuneLen(c)
		if length > excelize.TotalCellChars {
			break
		}
		if isForbiddenInXML(c) || strings.HasPrefix(text[i:], "_x") && escapeLike.MatchString(text[i:]) {
			fmt.Fprintf(&escaped, "_x%04X_", c)
		} else {
			escaped.WriteRune(c)
		}
	}
	return escaped.String()
}

func isForbiddenInXML(c rune) bool {
	return c < ' ' && c != '\t' && c != '\n' && c != '\r' || c == 0xFFFE || c == 0xFFFF
}

// setTexts fills a row from a cell on. Excelize itself does not escape text.
func setTexts(book *excelize.File, sheet, firstCell string, texts ...string) error {
	cells := make([]string, len(texts))
	for i, text := range texts {
		cells[i] = cellText(text)
	}
	return book.SetSheetRow(sheet, firstCell, &cells)
}
