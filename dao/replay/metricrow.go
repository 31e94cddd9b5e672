package replay

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"kpiserver/internal/text/settings"
	"kpiserver/kpi"
)

// metricRow has the key, and a field for each setting that the metric has.
type metricRow struct{ metric kpi.Metric }

func rowOfMetric(m kpi.Metric) metricRow { return metricRow{m} }

func (r metricRow) value() (kpi.Metric, error) { return r.metric, needs("a key", r.metric.Key != "") }

func (r metricRow) MarshalJSON() ([]byte, error) {
	key, err := json.Marshal(text(r.metric.Key))
	if err != nil {
		return nil, err
	}
	object := fmt.Appendf(nil, `{"key":%s`, key)
	for _, setting := range settings.All() {
		if !setting.IsSet(&r.metric) {
			continue
		}
		value := []byte("true")
		if !setting.IsSwitch() {
			value, err = json.Marshal(text(setting.Text(&r.metric)))
			if err != nil {
				return nil, err
			}
		}
		object = fmt.Appendf(object, `,"%s":%s`, setting.Captured, value)
	}
	return append(object, '}'), nil
}

func (r *metricRow) UnmarshalJSON(object []byte) error {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(object, &fields); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if err := r.setField(name, fields[name]); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (r *metricRow) setField(name string, value json.RawMessage) error {
	if name == "key" {
		return json.Unmarshal(value, (*text)(&r.metric.Key))
	}
	all := settings.All()
	i := slices.IndexFunc(all, func(setting settings.Setting) bool { return setting.Captured == name })
	if i < 0 {
		return fmt.Errorf("unknown field %q", name)
	}
	if all[i].IsSwitch() {
		var on bool
		if err := json.Unmarshal(value, &on); err != nil {
			return err
		}
		return all[i].Set(&r.metric, all[i].Word(on))
	}
	var written text
	if err := json.Unmarshal(value, &written); err != nil {
		return err
	}
	return all[i].Set(&r.metric, string(written))
}
