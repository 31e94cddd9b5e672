#!/bin/sh
# Redraws the pictures of docs/charts.md, and the board of docs/boards.md, from the built-in demo.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
go build -o "$work/kpiserver" ../../cmd/kpiserver

sed -n '/^boards:/,/^```/{/^```/!p;}' ../boards.md >"$work/board.yaml"
"$work/kpiserver" render /board/shop.png --config "$work/board.yaml" -o ../images/readme.png

while read -r name path; do
	"$work/kpiserver" render "$path" -o "$name.png"
done <<'END'
line /kpi/temperature/average/line/groups.png?every=month&from=latest-1y/M
values /kpi/latency.png?entity=lima&from=latest-6M
points /kpi/signal/values/points.png?entity=manaus&entity=almaty&from=latest-1y
bars /kpi/alarms/sum/bars/all.png?every=month&from=latest-1y/M
stacked /kpi/errors/sum/bars/groups.png?every=quarter&from=latest-21M/Q
area /kpi/traffic/sum/area/groups.png?every=month&from=latest-22M/M
heatmap /kpi/temperature/average/heatmap.png?every=week&from=latest-1y/w&limit=16
rank /kpi/latency/average/rank.png?limit=12&target=..90
spark /kpi/traffic/sum/spark/groups.png?every=week&from=latest-1y/w&to=latest-1w/w
tiny /kpi/traffic/sum/spark/all.png?every=month&from=latest-1y/M&to=latest-1M/M&width=160&height=36
number /kpi/sales,profit,margin/rollup/number/all.png?every=month&from=latest-1y/M&compare=1y&height=300
panels /kpi/profit/sum/panels/groups.png?by=category&every=month&from=latest-1y/M
scorecard /kpi/sales/sum/scorecard/groups.png?by=region&height=360
control /kpi/alarms/sum/control/all.png?every=week&from=latest-1y/w
dark /kpi/latency/average/line/groups.png?every=week&from=latest-1y/w&target=..70&theme=dark
metrics /kpi/profit,margin/rollup/line/all.png?every=month&from=latest-2y/M
compared /kpi/sales/sum/bars/all.png?every=month&compare=1y&from=latest-11M/M
END
