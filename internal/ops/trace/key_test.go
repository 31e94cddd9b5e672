package trace

import (
	"regexp"
	"strings"
	"testing"
)

func TestOnlyAValidTraceparentGivesTheKey(t *testing.T) {
	const id, parent = "4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"
	for header, honoured := range map[string]bool{
		"00-" + id + "-" + parent + "-01":                      true,
		"01-" + id + "-" + parent + "-00-more":                 true,
		"00-" + id + "-" + parent + "-01-more":                 false,
		"ff-" + id + "-" + parent + "-01":                      false,
		"00-" + id + "-0000000000000000-01":                    false,
		"00-" + strings.Repeat("0", 32) + "-" + parent + "-01": false,
		"00-" + id[:30] + "*/-" + parent + "-01":               false,
		"":                                                     false,
	} {
		if key := KeyFor(header); strings.Contains(header, key) != honoured || !regexp.MustCompile(`^[0-9a-f]{32}$`).MatchString(key) {
			t.Errorf("%q gives the key %q", header, key)
		}
	}
}
