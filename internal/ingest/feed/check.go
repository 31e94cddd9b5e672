package feed

import (
	"cmp"
	"errors"
	"fmt"
	"unicode/utf8"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// CheckTimeAndWeight says why no sink can take a measurement or a row, if that is so.
// dates says that its metric has calendar dates.
func CheckTimeAndWeight(t kpi.Time, weight float64, dates bool) error {
	switch {
	case t < kpi.MinTime || t > kpi.MaxTime:
		return errors.New("its time is outside the years 1 to 9999")
	case dates && t%kpi.OneDay != 0:
		return errors.New("it has a time of day, but the metric has calendar dates")
	case !kpi.Finite(weight) || weight < 0:
		return errors.New("its weight is negative or not a finite number")
	}
	return nil
}

// CheckRow refuses a row whose time, weight or shape does not suit the table.
// dates says that one of the table's metrics has calendar dates.
func (t Table) CheckRow(row *dao.Row, dates bool) error {
	cause := CheckTimeAndWeight(row.Time, row.Weight, dates)
	if len(row.Labels) != len(t.Dimensions) || len(row.Values) != len(t.Metrics) {
		cause = fmt.Errorf("it has %d labels and %d values, but its table has %d dimensions and %d metrics",
			len(row.Labels), len(row.Values), len(t.Dimensions), len(t.Metrics))
	}
	if cause == nil {
		return nil
	}
	return Refusal(t.Metrics[0], string(row.Entity), row.Time, cause)
}

// CheckLabel refuses a label that is not UTF-8.
func CheckLabel(label []byte) error {
	if utf8.Valid(label) {
		return nil
	}
	return fmt.Errorf("its label %.60q is not UTF-8 text; check the file's encoding", label)
}

// Refusal is the error for a measurement or a row that failed a check.
func Refusal(metric, entity string, t kpi.Time, cause error) error {
	return fmt.Errorf("cannot store %q of %q at %s: %w", metric, entity, t.UTC().Format("2006-01-02 15:04:05.999999"), cause)
}

// CheckKey refuses one that the built-in schema cannot hold. kind says what it is the key of.
func CheckKey(kind, key string) error {
	switch {
	case key == "":
		return fmt.Errorf("the %s key is empty", kind)
	case len(key) > MaxKeyBytes:
		return fmt.Errorf("the %s key %.40q… is %d bytes long; shorten it to %d", kind, key, len(key), MaxKeyBytes)
	}
	return CheckTexts(key)
}

// maxTextBytes is what a TEXT column holds in MySQL.
const maxTextBytes = 65535

// CheckTexts refuses the first that the built-in schema cannot hold.
func CheckTexts(texts ...string) error {
	for _, text := range texts {
		if !database.IsText(text) {
			return fmt.Errorf("%.60q is not UTF-8 text, or holds a zero byte; check the file's encoding", text)
		}
		if len(text) > maxTextBytes {
			return fmt.Errorf("%.40q… is %d bytes long; shorten it to %d", text, len(text), maxTextBytes)
		}
	}
	return nil
}

// CheckEntity refuses one whose key or name the built-in schema cannot hold.
func CheckEntity(entity kpi.Entity) error {
	return cmp.Or(CheckKey("entity", entity.Key), CheckTexts(entity.Name))
}
