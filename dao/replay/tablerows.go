package replay

import (
	"cmp"
	"errors"
	"math"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// tableRow describes a table.
type tableRow struct {
	Key        *text  `json:"key"`
	Metrics    []text `json:"metrics"`
	Dimensions []text `json:"dimensions,omitempty"`
	Leading    int    `json:"leading,omitempty"`
	Entity     text   `json:"entity,omitempty"`
	EntityName text   `json:"entity_name,omitempty"`
}

func rowOfTable(t dao.Table) tableRow {
	return tableRow{new(text(t.Key)), converted[text](t.Metrics), converted[text](t.Dimensions), t.Leading, text(t.Entity), text(t.EntityName)}
}

func (r tableRow) value() (dao.Table, error) {
	if err := needs("a key and metrics", r.Key != nil && len(r.Metrics) > 0); err != nil {
		return dao.Table{}, err
	}
	return dao.Table{
		Key: string(*r.Key), Metrics: converted[string](r.Metrics), Dimensions: converted[string](r.Dimensions),
		Leading: max(r.Leading, 0), Entity: string(r.Entity), EntityName: string(r.EntityName),
	}, nil
}

func converted[To, From ~string | ~[]byte](list []From) []To {
	var all []To
	for _, item := range list {
		all = append(all, To(item))
	}
	return all
}

type sizeRow struct {
	Rows  int64    `json:"rows"`
	First *instant `json:"first,omitempty"`
	Last  *instant `json:"last,omitempty"`
}

func rowOfSize(size dao.TableSize) sizeRow {
	if size.Extent.Empty() {
		return sizeRow{Rows: size.Rows}
	}
	return sizeRow{size.Rows, new(instant(size.Extent.From)), new(instant(size.Extent.To - 1))}
}

func (r sizeRow) value() (dao.TableSize, error) {
	if r.Rows < 0 {
		return dao.TableSize{}, errors.New("a table cannot have fewer than 0 rows")
	}
	size := dao.TableSize{Rows: r.Rows}
	if r.First != nil && r.Last != nil {
		size.Extent = kpi.Range{From: kpi.Time(*r.First), To: kpi.Time(*r.Last) + 1}
	}
	return size, nil
}

// labelledRow is one of a table's own rows.
type labelledRow struct {
	Time   *instant   `json:"time"`
	Entity text       `json:"entity,omitempty"`
	Labels []text     `json:"labels,omitempty"`
	Names  []text     `json:"names,omitempty"`
	Values []*float64 `json:"values"`           // nil means none
	Weight *float64   `json:"weight,omitempty"` // nil means 1
}

func rowOfRow(row *dao.Row) labelledRow {
	r := labelledRow{
		Time: new(instant(row.Time)), Entity: text(row.Entity), Labels: converted[text](row.Labels), Names: converted[text](row.Names),
		Values: make([]*float64, len(row.Values)), Weight: savedWeight(row.Weight),
	}
	for i, value := range row.Values {
		if kpi.Finite(value) {
			r.Values[i] = &row.Values[i]
		}
	}
	return r
}

func (r labelledRow) value() (*dao.Row, error) {
	if err := needs("a time and values", r.Time != nil && r.Values != nil); err != nil {
		return nil, err
	}
	row := &dao.Row{
		Time: kpi.Time(*r.Time), Entity: []byte(r.Entity), Labels: converted[[]byte](r.Labels), Names: converted[[]byte](r.Names),
		Weight: *cmp.Or(r.Weight, new(1.0)),
	}
	for _, value := range r.Values {
		row.Values = append(row.Values, *cmp.Or(value, new(math.NaN())))
	}
	return row, nil
}
