// Package seeded runs property tests that do the same at every run.
package seeded

import (
	"flag"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Check tries a property so many times from a fixed seed. To explore further,
// give -rapid.seed or -rapid.checks, which then hold. It sets rapid's flags,
// so the test must not run in parallel with another that calls it.
func Check(t *testing.T, checks int, property func(*rapid.T)) {
	t.Helper()
	given := map[string]bool{}
	flag.Visit(func(f *flag.Flag) { given[f.Name] = true })
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": strconv.Itoa(checks), "rapid.nofailfile": "true"} {
		if given[name] {
			continue
		}
		if err := flag.Lookup(name).Value.Set(value); err != nil { // unlike flag.Set, this does not count as given
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}
