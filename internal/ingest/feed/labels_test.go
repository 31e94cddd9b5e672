package feed

import (
	"fmt"
	"testing"
)

func TestLabelsAreReadWhoeverWroteThem(t *testing.T) {
	dimensions := []string{"a", `b"`, "c"}
	own := AppendLabels(nil, dimensions, [][]byte{[]byte("x\\\"\n\x00é"), []byte("y"), nil})
	for stored, want := range map[string]string{
		string(own):                      `["x\\\"\n\x00é" "y" ""] false`,
		`{"a":"x","c":"},:"}`:            `["x" "" "},:"] false`,
		`{"c": "z", "d": "?", "a": "x"}`: `["x" "" "z"] false`,
		`{"a" : 12.50, "c" : null}`:      `["12.50" "" ""] false`,
		`{"a":"\u00e9","c":true}`:        `["é" "" "true"] false`,
		`{}`:                             `["" "" ""] false`,
		``:                               `["" "" ""] false`,
		`["x"]`:                          `["" "" ""] true`,
		`{"a":"x"`:                       `["" "" ""] true`,
		`}`:                              `["" "" ""] true`,
	} {
		labels := [][]byte{[]byte("old"), []byte("old"), []byte("old")}
		err := ReadLabels([]byte(stored), dimensions, labels)
		if got := fmt.Sprintf("%q %t", labels, err != nil); got != want {
			t.Errorf("%s gives %s, want %s", stored, got, want)
		}
	}
}
