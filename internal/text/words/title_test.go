package words

import "testing"

func TestTitle(t *testing.T) {
	for key, want := range map[string]string{
		"net_generation": "Net generation", "PageViews": "Page views", "lifeExp": "Life exp", "sales": "Sales",
		"page-views": "Page views", "disk.free": "Disk free", "noOfOrders": "No of orders", "customerId": "Customer ID",
		"GDPPerCapita": "GDP per capita", "gdpPercap": "GDP percap", "avgCPU": "Avg CPU", "cpu_load": "CPU load",
		"energy_kWh": "Energy kWh", "energyMWh": "Energy MWh", "usageGiB": "Usage GiB", "salesYoY": "Sales YoY",
		"CO2Emissions": "CO2 emissions", "sales_Germany": "Sales Germany", "größeInMetern": "Größe in metern",
		"unit price": "Unit price", "__x__": "x", "p95_latency": "p95 latency", "kg_sold": "kg sold",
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
