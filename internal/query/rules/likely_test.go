package rules

import (
	"strings"
	"testing"

	"kpiserver/facets"
	"kpiserver/kpi"
)

func TestTheLikelySubjectFollowsTheName(t *testing.T) {
	cases := []struct {
		names              string
		inSeries, inEvents facets.Subject
	}{
		{"Sales,net_revenue,OrderQuantity,quantities,Freight,PageViews,Rain (mm),energy_kWh,Umsatz,Quantité,taxes,Hires,Conversions", facets.Sum, facets.Sum},
		{"Total Price,Discount Amount,Units Sold,unit sales,shippingCost", facets.Sum, facets.Sum},
		{"Total,value,Replies,Story Points,hours,net,fare_usd", facets.Average, facets.Sum},
		{"UnitPrice,unit_cost,Discount,tax rate,Sales per store,avg_sales,Profit %,UnitsInStock,Balance,MwSt-Satz,conversion", facets.Average, facets.Average},
		{"First reply time in minutes,resolution_hours,DeliveryDays", facets.Average, facets.Average},
		{"temperature,score,meter reading kWh,Cumulative sales,Profit Margin,CO(GT),x", facets.Average, facets.Average},
	}
	for _, c := range cases {
		for name := range strings.SplitSeq(c.names, ",") {
			metric := kpi.Metric{Key: name}
			if got := LikelySubject(metric, false); got != c.inSeries {
				t.Errorf("%q in a series: got %v, want %v", name, got, c.inSeries)
			}
			if got := LikelySubject(metric, true); got != c.inEvents {
				t.Errorf("%q among events: got %v, want %v", name, got, c.inEvents)
			}
		}
	}
}

func TestTheLikelySubjectFollowsTheUnit(t *testing.T) {
	cases := []struct {
		metric kpi.Metric
		events bool
		want   facets.Subject
	}{
		{kpi.Metric{Key: "solar", Unit: "kWh"}, false, facets.Sum},
		{kpi.Metric{Key: "sales", Unit: "%"}, true, facets.Average},
		{kpi.Metric{Key: "rain", Unit: "mm/h"}, false, facets.Average},
		{kpi.Metric{Key: "fare", Unit: "€"}, true, facets.Sum},
		{kpi.Metric{Key: "close", Unit: "$"}, false, facets.Average},
		{kpi.Metric{Key: "m1", Name: "Revenue"}, false, facets.Sum},
		{kpi.RowCount("ratings", true), true, facets.Sum},
	}
	for _, c := range cases {
		if got := LikelySubject(c.metric, c.events); got != c.want {
			t.Errorf("%+v: got %v, want %v", c.metric, got, c.want)
		}
	}
}

func TestTotalsAreToldFromNamesThatResembleThem(t *testing.T) {
	totals := "Total;TOTAL;All;(All);World;Grand total;Sub-total;All regions;Total, all industries;EU27;EU27_2020;Insgesamt"
	for name := range strings.SplitSeq(totals, ";") {
		if !LooksLikeTotal(name) {
			t.Errorf("%q is not taken for a total", name)
		}
	}
	for name := range strings.SplitSeq("Total Energies;TotalEnergies;Allen;All Saints;All other regions;World Bank;EU;Europe;", ";") {
		if LooksLikeTotal(name) {
			t.Errorf("%q is taken for a total", name)
		}
	}
}
