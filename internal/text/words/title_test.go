package words

import (
	"testing"

	"kpiserver/kpi"
)

func TestTitle(t *testing.T) {
	for key, want := range map[string]string{
		"net_generation": "Net generation", "PageViews": "Page views", "lifeExp": "Life exp", "sales": "Sales",
		"page-views": "Page views", "disk.free": "Disk free", "noOfOrders": "No of orders", "customerId": "Customer ID",
		"GDPPerCapita": "GDP per capita", "gdpPercap": "GDP percap", "avgCPU": "Avg CPU", "cpu_load": "CPU load",
		"energy_kWh": "Energy kWh", "energyMWh": "Energy MWh", "usageGiB": "Usage GiB", "salesYoY": "Sales YoY",
		"CO2Emissions": "CO2 emissions", "sales_Germany": "Sales Germany", "größeInMetern": "Größe in metern",
		"unit price": "Unit price", "__x__": "x", "p95_latency": "p95 latency", "kg_sold": "kg sold",
		"t_daily_avg": "T daily avg", "e-commerce": "E-commerce", "pH_level": "pH level",
	} {
		if got := Title(key); got != want {
			t.Errorf("Title(%q) = %q, want %q", key, got, want)
		}
	}
	for _, key := range []string{
		"CO2", "PT08.S1(CO)", "NOx(GT)", "C6H6(GT)", "kWh", "GDP", "pH", "mmHg", "NaCl", "PM2.5", "iPhone", "McDonald", "IDs",
		"Order Date", "YouTube views", "Sub-Category", "J-D", "µg/m³", "売上", "მოგება", "_", "", "\xff",
	} {
		if got := Title(key); got != key {
			t.Errorf("Title(%q) = %q, want it unchanged", key, got)
		}
	}
}

func TestMetricTitle(t *testing.T) {
	for want, metric := range map[string]kpi.Metric{
		"Net generation": {Key: "net_generation"},
		"net_generation": {Key: "net_generation", Name: "net_generation"},
		"CPU load":       {Key: "value", StandIn: true, Files: "cpu_load.csv.gz"},
		"Value":          {Key: "value", Files: "stations.csv"},
		"Values":         {Key: "values", StandIn: true},
	} {
		if got := MetricTitle(metric.WithName()); got != want {
			t.Errorf("%+v has the title %q, want %q", metric, got, want)
		}
	}
}

func TestThings(t *testing.T) {
	for column, want := range map[string][2]string{
		"Customer Name": {"customer", "customers"}, "customer_id": {"customer", "customers"}, "ShipCountry": {"ship country", "ship countries"},
		"Sub-Category": {"sub-category", "sub-categories"}, "Postal Code": {"postal code", "postal codes"},
		"Kunde": {"Kunde", ""}, "name": {"name", ""}, "ID": {"ID", ""}, "": {"", ""},
	} {
		if got := [2]string{Thing(column), Things(column)}; got != want {
			t.Errorf("%q gives %q, want %q", column, got, want)
		}
	}
}
