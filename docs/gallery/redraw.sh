#!/bin/sh
# Redraws the manual's pictures from the built-in demo. Those of the site need chromium.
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

"$work/kpiserver" serve --listen 127.0.0.1:0 --log-level warn >"$work/address" &
server=$!
trap 'kill "$server"; rm -r "$work"' EXIT
until site=$(grep -o 'http://[0-9.:]*' "$work/address"); do
	kill -0 "$server"
	sleep 1
done

photograph() {
	chromium --headless --no-sandbox --hide-scrollbars --user-data-dir="$work/browser" --virtual-time-budget=5000 \
		--window-size="$2" --screenshot="../images/$1.png" "$site$3" 2>/dev/null
}
photograph site 1280,930 '/kpi/sales/sum/bars/all.html?every=month&compare=1y&from=latest-11M/M'
photograph site-home 1440,900 /
