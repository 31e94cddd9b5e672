package replay

import (
	"cmp"
	"errors"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// row is a line of an answer. It refuses to stand for a T if a field is
// missing, so that a slip in editing is not read as zero.
type row[T any] interface {
	value() (T, error)
}

func needs(fields string, complete bool) error {
	if complete {
		return nil
	}
	return errors.New("a row needs " + fields)
}

type entityRow struct {
	Key  *text `json:"key"`
	Name text  `json:"name,omitempty"`
}

func rowOfEntity(e kpi.Entity) entityRow { return entityRow{new(text(e.Key)), text(e.Name)} }

func (r entityRow) value() (kpi.Entity, error) {
	if err := needs("a key", r.Key != nil); err != nil {
		return kpi.Entity{}, err
	}
	return kpi.Entity{Key: string(*r.Key), Name: string(r.Name)}, nil
}

type groupRow struct {
	Classification *text `json:"classification"`
	Key            *text `json:"key"`
	Name           text  `json:"name,omitempty"`
}

func rowOfGroup(g kpi.Group) groupRow {
	return groupRow{new(text(g.Classification)), new(text(g.Key)), text(g.Name)}
}

func (r groupRow) value() (kpi.Group, error) {
	if err := needs("a classification and a key", r.Classification != nil && r.Key != nil); err != nil {
		return kpi.Group{}, err
	}
	return kpi.Group{Classification: string(*r.Classification), Key: string(*r.Key), Name: string(r.Name)}, nil
}

type memberRow struct {
	Group  *text `json:"group"`
	Entity *text `json:"entity"`
}

func rowOfMember(m dao.Membership) memberRow {
	return memberRow{new(text(m.Group)), new(text(m.Entity))}
}

func (r memberRow) value() (dao.Membership, error) {
	if err := needs("a group and an entity", r.Group != nil && r.Entity != nil); err != nil {
		return dao.Membership{}, err
	}
	return dao.Membership{Group: string(*r.Group), Entity: string(*r.Entity)}, nil
}

type extentRow struct {
	Entity text     `json:"entity"`
	First  *instant `json:"first"`
	Last   *instant `json:"last"`
}

func rowOfExtent(e dao.Extent) extentRow {
	return extentRow{text(e.Entity), new(instant(e.First)), new(instant(e.Last))}
}

func (r extentRow) value() (dao.Extent, error) {
	if err := needs("first and last", r.First != nil && r.Last != nil); err != nil {
		return dao.Extent{}, err
	}
	return dao.Extent{Entity: string(r.Entity), First: kpi.Time(*r.First), Last: kpi.Time(*r.Last)}, nil
}

type timeRow struct {
	Time *instant `json:"time"`
}

func rowOfTime(t kpi.Time) timeRow { return timeRow{new(instant(t))} }

func (r timeRow) value() (kpi.Time, error) {
	if r.Time == nil {
		return 0, needs("a time", false)
	}
	return kpi.Time(*r.Time), nil
}

type measurementRow struct {
	Entity text     `json:"entity"`
	Time   *instant `json:"time"`
	Value  *float64 `json:"value"`
	Weight *float64 `json:"weight,omitempty"` // nil means 1
}

func rowOfMeasurement(m kpi.Measurement) measurementRow {
	return measurementRow{Entity: text(m.Entity), Time: new(instant(m.Time)), Value: &m.Value, Weight: savedWeight(m.Weight)}
}

// savedWeight is nil for 1.
func savedWeight(weight float64) *float64 {
	switch {
	case weight == 1:
		return nil
	case !kpi.Finite(weight):
		return new(0.0) // as the DAO takes it
	}
	return &weight
}

func (r measurementRow) value() (kpi.Measurement, error) {
	if err := needs("a time and a value", r.Time != nil && r.Value != nil); err != nil {
		return kpi.Measurement{}, err
	}
	return kpi.Measurement{Entity: string(r.Entity), Time: kpi.Time(*r.Time), Value: *r.Value, Weight: *cmp.Or(r.Weight, new(1.0))}, nil
}
