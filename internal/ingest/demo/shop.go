package demo

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

const (
	shopKey   = "shop"
	shopYears = 3
)

func shopMetrics() []kpi.Metric {
	lines := kpi.RowCount("order_lines", false)
	lines.Name, lines.Description = "Order lines", "One for each product in an order."
	return []kpi.Metric{
		{Key: "sales", Name: "Sales", Unit: "€", Rollup: kpi.RuleSum, Description: "What customers paid, after discounts."},
		{Key: "profit", Name: "Profit", Unit: "€", Rollup: kpi.RuleSum, Description: "Sales less the cost of the goods."},
		{Key: "quantity", Name: "Quantity sold", Unit: "items", Rollup: kpi.RuleSum, Description: "The items in all orders."},
		lines,
	}
}

// feedShop sends the order lines of an invented tea and coffee shop, up to now.
func feedShop(ctx context.Context, sink feed.Sink, now kpi.Time) error {
	if err := sink.Entity(kpi.Entity{Key: shopKey, Name: "Shop"}); err != nil {
		return err
	}
	table := feed.Table{Entity: shopKey, Dimensions: []string{"category", "region", "channel", "product", "customer", "order"}}
	table.Leading = len(table.Dimensions)
	for _, metric := range shopMetrics() {
		metric.Category = "Shop"
		metric.Description += " " + Notice + "."
		if err := sink.Metric(metric); err != nil {
			return err
		}
		table.Metrics = append(table.Metrics, metric.Key)
	}
	add, err := sink.Table(table)
	if err != nil {
		return err
	}
	today := now.Floor(kpi.OneDay)
	s := shop{products: products(), customers: customers(), opened: shopOpened(now)}
	row := &feed.Row{Row: dao.Row{Entity: []byte(shopKey), Labels: make([][]byte, len(table.Dimensions)), Weight: 1}}
	for date := s.opened; date <= today; date += kpi.OneDay {
		for _, line := range s.day(date).lines() {
			if line.time > now {
				continue
			}
			line.fill(&row.Row)
			if err := add(row); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

func shopOpened(now kpi.Time) kpi.Time {
	return kpi.Calendar{}.Add(now.Floor(kpi.OneDay), -shopYears, kpi.One(kpi.Year))
}

type shop struct {
	products  []product
	customers []customer
	opened    kpi.Time
}

// shopDay is the shop on one date.
type shopDay struct {
	shop
	date   kpi.Time
	age    float64 // from 0 at the opening to 1 today
	winter float64 // from 1 in January to -1 in July
	random *rand.Rand
}

func (s shop) day(date kpi.Time) shopDay {
	return shopDay{
		shop: s, date: date,
		age:    float64(date-s.opened) / float64(shopYears*366*kpi.OneDay),
		winter: math.Cos(2 * math.Pi * float64(date.UTC().YearDay()-10) / 365.25),
		random: rand.New(rand.NewPCG(seed, uint64(date))),
	}
}

// inSale reports whether the date is in the week of discounts at the end of November.
func (d shopDay) inSale() bool {
	_, month, day := d.date.UTC().Date()
	return month == time.November && day >= 24
}

// expectedOrders grow by a fifth a year, and are most before Christmas and early in the week.
func (d shopDay) expectedOrders() float64 {
	fromSunday := [...]float64{0.8, 1.2, 1.15, 1.1, 1.05, 1, 0.7}
	expected := 16 * math.Pow(1.2, d.age*shopYears) * (1 + 0.12*d.winter) * fromSunday[d.date.UTC().Weekday()]
	_, month, day := d.date.UTC().Date()
	switch {
	case d.inSale():
		expected *= 2.2
	case month == time.December && day <= 21:
		expected *= 1.6
	case month == time.December && day >= 24:
		expected *= 0.55
	}
	return expected
}

func (d shopDay) orders() int {
	expected := d.expectedOrders()
	return int(max(expected+0.7*math.Sqrt(expected)*d.random.NormFloat64(), 1))
}

// orderLine is one product in an order.
type orderLine struct {
	time           kpi.Time
	order, channel string
	customer       customer
	product        product
	quantity       float64
	discount       float64 // a share of the price
}

func (d shopDay) lines() []orderLine {
	var lines []orderLine
	count := d.orders()
	for i := range count {
		const opens, minutesOpen = 7 * kpi.OneHour, 15 * 60
		minute := (float64(i) + d.random.Float64()) / float64(count) * minutesOpen
		line := orderLine{
			time:     d.date + opens + kpi.Time(minute)*kpi.OneMinute,
			order:    fmt.Sprintf("%s-%03d", d.date.UTC().Format("060102"), i+1),
			channel:  d.pickChannel(),
			customer: d.pickCustomer(),
			discount: d.pickDiscount(),
		}
		for range 1 + d.random.IntN(3) {
			line.product = d.pickProduct()
			line.quantity = 1
			if line.product.price < 20 {
				line.quantity += math.Floor(d.random.ExpFloat64())
			}
			lines = append(lines, line)
		}
	}
	return lines
}

// pickChannel lets the app win orders from the counter and the telephone.
func (d shopDay) pickChannel() string {
	app := 0.08 + 0.27*d.age
	switch chance := d.random.Float64(); {
	case chance < app:
		return "App"
	case chance < app+0.46:
		return "Web"
	case chance < 0.93+0.04*d.age:
		return "Counter"
	}
	return "Telephone"
}

// pickCustomer favours the regulars, while new customers keep coming.
func (d shopDay) pickCustomer() customer {
	known := float64(len(d.customers)) * (0.4 + 0.6*d.age)
	return d.customers[int(known*math.Pow(d.random.Float64(), 1.5))]
}

func (d shopDay) pickDiscount() float64 {
	switch {
	case d.inSale():
		return 0.25
	case d.random.Float64() < 0.15:
		return 0.1
	}
	return 0
}

func (d shopDay) pickProduct() product {
	demand := func(p product) float64 { return p.popularity * (1 + p.winter*d.winter) }
	total := 0.0
	for _, p := range d.products {
		total += demand(p)
	}
	left := total * d.random.Float64()
	for _, p := range d.products {
		left -= demand(p)
		if left < 0 {
			return p
		}
	}
	return d.products[0]
}

// fill gives row the dimensions of feedShop's table, and the values of shopMetrics.
func (l orderLine) fill(row *dao.Row) {
	inCents := func(euros float64) float64 { return math.Round(euros*100) / 100 }
	sales := inCents(l.quantity * l.product.price * (1 - l.discount))
	profit := inCents(sales - l.quantity*l.product.cost)
	row.Time = l.time
	row.Values = append(row.Values[:0], sales, profit, l.quantity, 1)
	for i, label := range [...]string{l.product.category, l.customer.region, l.channel, l.product.name, l.customer.name, l.order} {
		row.Labels[i] = append(row.Labels[i][:0], label...)
	}
}
