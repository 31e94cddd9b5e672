package demo

import (
	"math"
	"time"

	"kpiserver/kpi"
)

// metric is a metric with the way that it is made up.
type metric struct {
	kpi.Metric
	step        kpi.Time
	fromOutside bool // it is measured even while the station is down
	measure     func(moment) (r reading, taken bool)
}

type reading struct {
	value, weight float64
	delay         kpi.Time // after the moment
}

func rounded(value float64, decimals int) (reading, bool) {
	return reading{value: math.Round(value*math.Pow10(decimals)) / math.Pow10(decimals), weight: 1}, true
}

func metrics() []metric {
	const sixHours = 6 * kpi.OneHour
	atLeast := func(low float64) kpi.Target { return kpi.Target{Min: kpi.BoundAt(low)} }
	atMost := func(high float64) kpi.Target { return kpi.Target{Max: kpi.BoundAt(high)} }
	return []metric{
		{step: sixHours, fromOutside: true, measure: availability, Metric: kpi.Metric{
			Key: "availability", Name: "Availability", Unit: "%", Category: "Service", Target: atLeast(99.5),
			Description: "The share of probes that a station answered in six hours, weighted by the number of probes."}},
		{step: sixHours, measure: latency, Metric: kpi.Metric{
			Key: "latency", Name: "Latency", Unit: "ms", Category: "Service", Target: atMost(120),
			Description: "The round trip from a station to the network's core."}},
		{step: kpi.OneDay, measure: traffic, Metric: kpi.Metric{
			Key: "traffic", Name: "Traffic", Unit: "GB", Category: "Service", Rollup: kpi.RuleSum, Dates: true,
			Description: "The data that a station carried in a day."}},
		{step: kpi.OneDay, measure: transmissionErrors, Metric: kpi.Metric{
			Key: "errors", Name: "Transmission errors", Category: "Quality/Faults", Rollup: kpi.RuleSum, Dates: true,
			Description: "The frames that had to be sent again in a day."}},
		{step: kpi.OneDay, fromOutside: true, measure: alarm, Metric: kpi.Metric{
			Key: "alarms", Name: "Alarms", Category: "Quality/Faults", Rollup: kpi.RuleSum, EmptyIsZero: true, Cadence: kpi.One(kpi.Day),
			Description: "One for each time that an engineer was called."}},
		{step: kpi.OneDay, measure: signal, Metric: kpi.Metric{
			Key: "signal", Name: "Signal-to-noise ratio", Unit: "dB", Category: "Quality/Signal", Target: atLeast(18), Dates: true,
			Description: "The day's mean on the main antenna."}},
		{step: kpi.OneDay, measure: temperature, Metric: kpi.Metric{
			Key: "temperature", Name: "Cabinet temperature", Unit: "°C", Category: "Equipment", Dates: true,
			Target:      kpi.Target{Min: kpi.BoundAt(10), Max: kpi.BoundAt(35)},
			Description: "The day's mean in the equipment cabinet."}},
		{step: 7 * kpi.OneDay, measure: archive, Metric: kpi.Metric{
			Key: "archive", Name: "Archive size", Unit: "TB", Category: "Equipment", Rollup: kpi.RuleLast, Combine: kpi.RuleSum, Dates: true,
			Description: "The recordings that a station holds, counted once a week."}},
		// A metric's place seeds its numbers, so a new one comes last.
		{step: kpi.OneDay, measure: meter, Metric: kpi.Metric{
			Key: "energy", Name: "Energy", Unit: "kWh", Category: "Equipment", Rollup: kpi.RuleIncrease,
			Description: "A station's electricity meter, read at midnight UTC. The one in Berlin was replaced 100 days ago."}},
	}
}

func availability(m moment) (reading, bool) {
	probes := m.byKind(21600, 7200, 1440)
	loss := m.byKind(0.03, 0.08, 0.25)*math.Exp(0.35*m.drift+0.3*m.noise()+0.4*m.quirk+0.7*m.winter()-0.4*m.age()) + 32*m.trouble()*math.Exp(0.15*m.noise())
	if m.isDown(m.time) {
		loss = 100
	}
	r, taken := rounded(100*math.Round(probes*max(1-loss/100, 0))/probes, 3)
	r.weight = probes
	return r, taken
}

func latency(m moment) (reading, bool) {
	usual := m.byKind(28, 52, 88) * (1 + 0.22*m.quirk) * (1.06 - 0.12*m.age())
	return rounded(usual*(1+0.025*m.busy()+0.03*m.drift+0.012*m.noise()+0.08*m.winter())+240*m.trouble(), 1)
}

func traffic(m moment) (reading, bool) {
	volume := m.byKind(900, 320, 60) * (1 + 0.3*m.quirk) * (1 + 0.45*m.age()) * (1 + 0.04*m.drift + 0.12*m.winter()) * (1 - 0.6*m.trouble())
	if day := m.time.UTC().Weekday(); day == time.Saturday || day == time.Sunday {
		volume *= 0.88
	}
	return rounded(volume, 1)
}

func transmissionErrors(m moment) (reading, bool) {
	expected := m.byKind(14, 9, 18)*math.Exp(0.2*m.drift+0.3*m.quirk+0.6*m.winter()-0.3*m.age()) + 420*m.trouble()
	return rounded(max(expected+math.Sqrt(expected)*m.noise(), 0), 0)
}

func alarm(m moment) (reading, bool) {
	chance := m.byKind(0.015, 0.02, 0.04)*(1+0.6*m.winter()) + 1.5*m.trouble()
	delay := kpi.Time(m.random.IntN(24*60)) * kpi.OneMinute
	return reading{value: 1, weight: 1, delay: delay}, m.random.Float64() < chance || m.isDown(m.time)
}

func signal(m moment) (reading, bool) {
	return rounded(m.byKind(31, 26, 23)+1.8*m.quirk+0.45*m.drift+0.15*m.noise()-1.6*m.winter()-13*m.trouble(), 1)
}

func temperature(m moment) (reading, bool) {
	return rounded(30-math.Abs(m.latitude)/6+m.quirk-m.byKind(3, 5, 8)*m.winter()+0.6*m.drift+0.2*m.noise(), 1)
}

func archive(m moment) (reading, bool) {
	return rounded(m.byKind(40, 14, 3)*(1+0.3*m.quirk)*(1+0.8*m.age()+0.3*m.age()*m.age()+0.006*m.drift), 2)
}

// meter counts up, faster in winter. Berlin's starts again from 0.
func meter(m moment) (reading, bool) {
	const daysARadian = 365.25 / (2 * math.Pi)
	daily := m.byKind(140, 60, 18) * (1 + 0.2*m.quirk)
	usedBy := func(t kpi.Time) float64 {
		days := float64(t) / float64(kpi.OneDay)
		return daily * (days + 0.25*m.latitude/65*daysARadian*math.Sin((days-18)/daysARadian))
	}
	fitted := m.opened - 300*kpi.OneDay
	if replaced := m.today - 100*kpi.OneDay; m.key == "berlin" && m.time > replaced {
		fitted = replaced
	}
	return rounded(usedBy(m.time)-usedBy(fitted)+0.04*daily*m.drift, 1)
}
