package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// reservedSheet is a name that Excel keeps for itself.
const reservedSheet = "History"

// sheetName makes of a title a name that Excel accepts, and that differs from those taken in more than case.
// Where the title will not do, it tries a longer one before it adds a number.
func sheetName(title, longer string, taken []string) string {
	const most = excelize.MaxSheetNameLength
	base := cmp.Or(sheetWords(title), "Sheet")
	name := cutName(base, most)
	if isTaken(name, taken) {
		base = cmp.Or(sheetWords(longer), base)
		name = cutName(base, most)
	}
	for number := 2; isTaken(name, taken); number++ {
		suffix := fmt.Sprintf(" (%d)", number)
		name = cutName(base, most-len(suffix)) + suffix
	}
	return name
}

func isTaken(name string, taken []string) bool {
	isSame := func(other string) bool { return strings.EqualFold(strings.ToUpper(name), strings.ToUpper(other)) }
	return isSame(reservedSheet) || slices.ContainsFunc(taken, isSame)
}

// sheetWords is a title without what a sheet's name cannot have. That includes
// text like _x002F_, which a reader would take for a slash.
func sheetWords(title string) string {
	var plain strings.Builder
	for i, c := range title {
		switch {
		case c == '[':
			c = '('
		case c == ']':
			c = ')'
		case strings.ContainsRune(`:\/?*`, c), unicode.IsControl(c), isForbiddenInXML(c), escapeLike.MatchString(title[i:]):
			c = ' '
		}
		plain.WriteRune(c)
	}
	return strings.Trim(strings.Join(strings.Fields(plain.String()), " "), "' ")
}

// cutName keeps a name within so many UTF-16 units, with an ellipsis if it has more.
func cutName(name string, most int) string {
	if len(utf16.Encode([]rune(name))) <= most {
		return name
	}
	var kept []rune
	length := 1 // the ellipsis
	for _, c := range name {
		length += utf16.RuneLen(c)
		if length > most {
			break
		}
		kept = append(kept, c)
	}
	return strings.TrimRight(string(kept), " ") + "…"
}
