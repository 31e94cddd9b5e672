package cell

import "strings"

// Truth is a word for true or false.
type Truth struct {
	Value bool
	Clear bool // the word means nothing else, unlike "F", "N" and "ON"
}

var (
	clearTrue  = Words("true yes wahr vrai verdadero verdadeiro vero waar oui")
	clearFalse = Words("false no falsch faux falso onwaar nein nee nej não")
	looseTrue  = Words("t y on ja sí sim")
	looseFalse = Words("f n off non")
)

// ParseTruth reads true and false, yes and no, on and off, in any letter case and several languages.
func ParseTruth(text string) (Truth, bool) {
	if len(text) > len("verdadeiro") || strings.ContainsAny(text, "0123456789") {
		return Truth{}, false
	}
	switch word := Fold(text); {
	case clearTrue[word]:
		return Truth{Value: true, Clear: true}, true
	case clearFalse[word]:
		return Truth{Clear: true}, true
	default:
		return Truth{Value: looseTrue[word]}, looseTrue[word] || looseFalse[word]
	}
}
