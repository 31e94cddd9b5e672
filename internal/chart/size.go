package chart

import (
	"fmt"

	"kpiserver/internal/text/words"
)

// Sizes beyond any that the server's own limit should let through.
const (
	longestSide = 1 << 15
	mostPixels  = 1 << 28
)

// CheckSize returns an *[InputError] for a picture that cannot be drawn, or that
// has more pixels than the limit.
func CheckSize(width, height int, scale float64, limit int64) error {
	pixels := float64(width) * float64(height) * scale * scale
	switch {
	case !(scale >= 0.01 && scale <= 100):
		return &InputError{"scale", "The scale must be from 0.01 to 100."}
	case pixels > float64(limit) && limit < mostPixels:
		return &InputError{"width", fmt.Sprintf("A picture of %d × %d at scale %g has more than %s pixels (limits.pixels). "+
			"Lower width, height or scale: try width=800&height=450.", width, height, scale, words.Count(limit))}
	case width < 1 || float64(width)*max(scale, 1) > longestSide:
		return &InputError{"width", fmt.Sprintf("The width must be from 1 to %d pixels, scale included.", longestSide)}
	case height < 1 || float64(height)*max(scale, 1) > longestSide:
		return &InputError{"height", fmt.Sprintf("The height must be from 1 to %d pixels, scale included.", longestSide)}
	case pixels > mostPixels:
		return &InputError{"width", fmt.Sprintf("A picture can have %d pixels. Lower width, height or scale.", mostPixels)}
	}
	return nil
}
