# WeeWX keeps one row for each archive interval, in one wide table.
#   WEEWX_DB=sqlite:/var/lib/weewx/weewx.sdb kpiserver serve --config weewx.yaml
sources:
  - name: weewx
    db: ${WEEWX_DB}
    tables:
      - table: archive
        name: station  # the one entity
        time: {column: dateTime, format: unix}  # when the interval ended
        weight: interval  # its minutes, so that averages stay right if it was ever changed
        metrics: [outTemp, outHumidity, barometer, windSpeed, windGust, rain]

# The units of a database in the US system (usUnits is 1).
metrics:
  outTemp: {name: Temperature, unit: °F, category: Air}
  outHumidity: {name: Humidity, unit: "%", category: Air}
  barometer: {name: Pressure, unit: inHg, category: Air}
  windSpeed: {name: Wind speed, unit: mph, category: Wind}
  windGust: {name: Gusts, unit: mph, rollup: max, category: Wind}
  rain: {name: Rain, unit: in, rollup: sum, category: Water}
