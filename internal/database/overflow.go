package database

// IsOutOfRange reports whether a server refused a result that is too large, or
// too near zero, for its type.
func IsOutOfRange(err error) bool {
	return faultCodes{mysql: []uint16{1690}, postgres: []string{"22003"}}.match(err)
}
