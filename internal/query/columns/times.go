package columns

import (
	"math"
	"slices"

	"kpiserver/kpi"
)

// times is a column of ascending times: whole units after the first, where those are few enough.
type times struct {
	first, unit kpi.Time
	units       Packed
	plain       []kpi.Time // in place of the above
}

// packTimes uses scratch, which is as long as all.
func packTimes(all []kpi.Time, scratch []uint32) times {
	if len(all) == 0 {
		return times{}
	}
	first, unit := all[0], coarsestUnit(all, all[0])
	if (all[len(all)-1]-first)/unit > math.MaxUint32 {
		return times{plain: slices.Clone(all)}
	}
	for i, t := range all {
		scratch[i] = uint32((t - first) / unit)
	}
	return times{first: first, unit: unit, units: pack(scratch)}
}

// coarsestUnit returns the longest round length that every time is a multiple of from start.
func coarsestUnit(all []kpi.Time, start kpi.Time) kpi.Time {
	units := []kpi.Time{kpi.OneDay, kpi.OneHour, kpi.OneMinute, kpi.OneSecond, kpi.OneSecond / 1000, 1}
	for _, t := range all {
		for (t-start)%units[0] != 0 {
			units = units[1:]
		}
	}
	return units[0]
}

func (t *times) at(row int) kpi.Time {
	if t.plain != nil {
		return t.plain[row]
	}
	return t.first + kpi.Time(t.units.At(row))*t.unit
}

func (t times) bytes() int64 { return t.units.bytes() + 8*int64(len(t.plain)) }

func (t times) part(rows span) times {
	return times{first: t.first, unit: t.unit, units: t.units.part(rows), plain: cut(t.plain, rows)}
}

// timeOrder returns the rows in ascending time, those of one time in their own
// order, or nil if they are so already. It is a radix sort, which is several times quicker than comparing.
func timeOrder(all []kpi.Time) []uint32 {
	const digitBits = 11
	if slices.IsSorted(all) {
		return nil
	}
	order := make([]uint32, len(all))
	for i := range order {
		order[i] = uint32(i)
	}
	first := slices.Min(all)
	unit := coarsestUnit(all, first)
	keys := make([]uint64, len(all))
	for i, t := range all {
		keys[i] = uint64((t - first) / unit)
	}
	largest, sorted := slices.Max(keys), make([]uint32, len(all))
	for shift := 0; largest>>shift > 0; shift += digitBits {
		var starts [1 << digitBits]uint32
		for _, key := range keys {
			starts[key>>shift%uint64(len(starts))]++
		}
		next := uint32(0)
		for digit, count := range starts {
			starts[digit] = next
			next += count
		}
		for _, row := range order {
			digit := keys[row] >> shift % uint64(len(starts))
			sorted[starts[digit]] = row
			starts[digit]++
		}
		order, sorted = sorted, order
	}
	return order
}
