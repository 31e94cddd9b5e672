package demo

import (
	"math"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

const budgetKey = "budget"

// feedBudget sends the planned sales of each region, from the shop's first whole month to the present one.
func feedBudget(sink feed.Sink, now kpi.Time) error {
	month := kpi.One(kpi.Month)
	err := sink.Metric(kpi.Metric{
		Key: budgetKey, Name: "Budget", Unit: "€", Category: "Shop", Rollup: kpi.RuleSum, Dates: true, Cadence: month,
		Description: "The sales that were planned for a month. " + Notice + ".",
	})
	if err != nil {
		return err
	}
	add, err := sink.Table(feed.Table{Entity: shopKey, Metrics: []string{budgetKey}, Dimensions: []string{"region"}, Leading: 1})
	if err != nil {
		return err
	}
	shares := []struct {
		region string
		share  float64
	}{{"West", 0.35}, {"North", 0.27}, {"South", 0.19}, {"East", 0.1}, {"Central", 0.09}}
	s, calendar := shop{opened: shopOpened(now)}, kpi.Calendar{}
	for period := calendar.Bucket(calendar.Bucket(s.opened-1, month).To, month); period.From <= now; period = calendar.Bucket(period.To, month) {
		planned := s.plannedSales(period)
		for _, part := range shares {
			row := dao.Row{
				Entity: []byte(shopKey), Time: period.From, Weight: 1,
				Labels: [][]byte{[]byte(part.region)}, Values: []float64{math.Round(planned*part.share/50) * 50},
			}
			if err := add(&feed.Row{Row: row}); err != nil {
				return err
			}
		}
	}
	return nil
}

// plannedSales is a little under what the shop sells on average, so that most months meet it.
func (s shop) plannedSales(period kpi.Range) float64 {
	const eurosAnOrder = 37
	orders := 0.0
	for date := period.From; date < period.To; date += kpi.OneDay {
		orders += s.day(date).expectedOrders()
	}
	return orders * eurosAnOrder
}
