#!/bin/sh
# Redraws the pictures of docs/charts.md from the built-in demo.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
go build -o "$work/kpiserver" ../../cmd/kpiserver

while read -r name path; do
	"$work/kpiserver" render "$path" -o "$name.png"
done <<'END'
line /kpi/temperature/average/line/groups.png?every=month
values /kpi/latency.png?limit=3&sort=-value&from=latest-6M
points /kpi/signal/values/points.png?limit=2&sort=value&from=latest-1y
bars /kpi/alarms/sum/bars/all.png?every=month&from=latest-1y/M
stacked /kpi/errors/sum/bars/groups.png?every=quarter
area /kpi/traffic/sum/area/groups.png?every=month
heatmap /kpi/temperature/average/heatmap.png?every=week&limit=16
rank /kpi/latency/average/rank.png?limit=12&target=..90
spark /kpi/traffic/sum/spark/groups.png?every=week&to=latest-1w/w
tiny /kpi/traffic/sum/spark/all.png?every=month&from=latest-1y/M&to=latest-1M/M&width=160&height=36
dark /kpi/archive/rollup/area/groups.png?every=month&theme=dark
END
