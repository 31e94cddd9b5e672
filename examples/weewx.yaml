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
# With time_marks: end, the row stamped at midnight counts for the day before.
metrics:
  outTemp: {name: Temperature, unit: °F, category: Air, time_marks: end}
  outHumidity: {name: Humidity, unit: "%", category: Air, time_marks: end}
  barometer: {name: Pressure, unit: inHg, category: Air, time_marks: end}
  windSpeed: {name: Wind speed, unit: mph, category: Wind, time_marks: end}
  windGust: {name: Gusts, unit: mph, rollup: max, category: Wind, time_marks: end}
  rain: {name: Rain, unit: in, rollup: sum, category: Water, time_marks: end}
