package config

import (
	"time"

	"kpiserver/model"
)

// Limits are those of model.Limits. Zero means the default.
type Limits struct {
	URLLength        Size     `yaml:"url_length"`
	Pixels           Count    `yaml:"pixels"`
	Points           Count    `yaml:"points"`
	Measurements     Count    `yaml:"measurements"`
	PercentileValues Count    `yaml:"percentile_values"`
	Pairs            Count    `yaml:"pairs"`
	Tiles            Count    `yaml:"tiles"`
	WorkingMemory    Size     `yaml:"working_memory"`
	Waiting          Count    `yaml:"waiting"`
	Timeout          Duration `yaml:"timeout"`
	ShareLifetime    Duration `yaml:"share_lifetime"`
}

// Resolved fills in the defaults.
func (l Limits) Resolved() model.Limits {
	return model.Limits{
		URLLength: int(l.URLLength), Pixels: int64(l.Pixels), Points: int(l.Points), Measurements: int64(l.Measurements),
		PercentileValues: int(l.PercentileValues), Pairs: int(l.Pairs), Tiles: int(l.Tiles), Timeout: time.Duration(l.Timeout),
		WorkingMemory: int64(l.WorkingMemory), Waiting: int(l.Waiting), ShareLifetime: time.Duration(l.ShareLifetime),
	}.WithDefaults()
}
