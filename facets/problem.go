package facets

import "fmt"

// Kind is why a request cannot be answered. The HTTP layer maps it to a status.
type Kind uint8

// The kinds of problem.
const (
	Invalid  Kind = iota // a parameter is wrong, or the reply would pass a limit
	NotFound             // there is no such key or combination of facets
)

// Problem is an error that the person who made the request can mend. Its text
// is shown to them; that of any other error is only logged.
type Problem struct {
	Kind      Kind
	Parameter string   // the parameter at fault, if it is one
	Detail    string   // whole sentences that name the cause and the way out
	Instead   []string // URLs that would work, from the server's root
}

func (p *Problem) Error() string { return p.Detail }

// Invalidf returns a problem with one parameter.
func Invalidf(parameter, format string, args ...any) *Problem {
	return &Problem{Kind: Invalid, Parameter: parameter, Detail: fmt.Sprintf(format, args...)}
}

// NotFoundf returns the problem of an unknown key. The parameter is empty for
// a key in the path.
func NotFoundf(parameter, format string, args ...any) *Problem {
	return &Problem{Kind: NotFound, Parameter: parameter, Detail: fmt.Sprintf(format, args...)}
}
