package model

import (
	"cmp"
	"time"
)

// Limits bound what one request may cost. Zero means the default.
type Limits struct {
	URLLength        int           // in bytes
	Pixels           int64         // of a picture
	Points           int           // buckets × series
	Measurements     int64         // read for one reply
	PercentileValues int           // held at once
	WorkingMemory    int64         // in bytes, of all requests together
	Waiting          int           // requests that wait for working memory
	Timeout          time.Duration // for one reply, or for the next bytes of a download
	ShareLifetime    time.Duration // of a share link
	Pairs            int           // of groups, with then_by
	Tiles            int           // of a board, with its headings
}

// WithDefaults fills in the limits that are zero.
func (l Limits) WithDefaults() Limits {
	l.URLLength = cmp.Or(l.URLLength, 8<<10)
	l.Pixels = cmp.Or(l.Pixels, 16_000_000)
	l.Points = cmp.Or(l.Points, 5_000_000)
	l.Measurements = cmp.Or(l.Measurements, 100_000_000)
	l.PercentileValues = cmp.Or(l.PercentileValues, 10_000_000)
	l.Pairs = cmp.Or(l.Pairs, 100_000)
	l.Tiles = cmp.Or(l.Tiles, 50)
	l.Timeout = cmp.Or(l.Timeout, 30*time.Second)
	l.WorkingMemory = cmp.Or(l.WorkingMemory, 128_000_000)
	l.Waiting = cmp.Or(l.Waiting, 256)
	l.ShareLifetime = cmp.Or(l.ShareLifetime, 90*24*time.Hour)
	return l
}
