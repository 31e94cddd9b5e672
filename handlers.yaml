# The handler table. The first row that supports a URL's four facets answers it:
# its command fetches the data, its presentations extend the model in order, and
# its view writes the reply. A facet is one word or a list of words.
# Serve a changed copy with `kpiserver serve --handlers FILE`.
handlers:
  # Pictures. Most styles need buckets, which values has not.
  - type: [png, svg, pdf]
    subject: values
    style: [line, points, bars, spark, panels]
    grouping: entities
    command: values
    presentations: [titles, chart]
    view: image
  - type: [png, svg, pdf]
    subject: [rollup, average, sum, min, max, count, median, percentile, compliance, distinct, increase]
    style: [line, points, bars, area, heatmap, rank, spark, number, panels, scorecard, control]
    grouping: [entities, groups, all]
    command: rollup
    presentations: [titles, chart]
    view: image

  # Slides.
  - type: pptx
    subject: values
    style: [line, points, bars, spark, panels]
    grouping: entities
    command: values
    presentations: [titles, chart]
    view: pptx
  - type: pptx
    subject: [rollup, average, sum, min, max, count, median, percentile, compliance, distinct, increase]
    style: [line, points, bars, area, heatmap, rank, spark, number, panels, scorecard, control]
    grouping: [entities, groups, all]
    command: rollup
    presentations: [titles, chart]
    view: pptx

  # Pages.
  - type: html
    subject: values
    style: [line, points, bars, spark, panels]
    grouping: entities
    command: values
    presentations: [titles, chart, imagemap, links, controls, takeaway]
    view: html
  - type: html
    subject: [rollup, average, sum, min, max, count, median, percentile, compliance, distinct, increase]
    style: [line, points, bars, area, heatmap, rank, spark, number, panels, scorecard, control]
    grouping: [entities, groups, all]
    command: rollup
    presentations: [titles, chart, imagemap, links, controls, takeaway]
    view: html
  - type: html
    subject: values
    style: table
    grouping: entities
    command: values
    presentations: [titles, table, links, controls, takeaway]
    view: html
  - type: html
    subject: [rollup, average, sum, min, max, count, median, percentile, compliance, distinct, increase]
    style: table
    grouping: [entities, groups, all]
    command: rollup
    presentations: [titles, table, links, controls, takeaway]
    view: html

  # Data. These take every style, so that a picture's URL with another suffix
  # gives the numbers in it.
  - type: csv
    subject: values
    style: [line, points, bars, area, heatmap, rank, spark, table, panels]
    grouping: entities
    command: values
    presentations: [titles, table]
    view: csv
  - type: csv
    subject: [rollup, average, sum, min, max, count, median, percentile, compliance, distinct, increase]
    style: [line, points, bars, area, heatmap, rank, spark, table, number, panels, scorecard, control]
    grouping: [entities, groups, all]
    command: rollup
    presentations: [titles, table]
    view: csv
  - type: xlsx
    subject: values
    style: [line, points, bars, area, heatmap, rank, spark, table, panels]
    grouping: entities
    command: values
    presentations: [titles, table]
    view: xlsx
  - type: xlsx
    subject: [rollup, average, sum, min, max, count, median, percentile, compliance, distinct, increase]
    style: [line, points, bars, area, heatmap, rank, spark, table, number, panels, scorecard, control]
    grouping: [entities, groups, all]
    command: rollup
    presentations: [titles, table]
    view: xlsx
  - type: xml
    subject: values
    style: [line, points, bars, area, heatmap, rank, spark, table, panels]
    grouping: entities
    command: values
    presentations: [titles, links]
    view: xml
  - type: xml
    subject: [rollup, average, sum, min, max, count, median, percentile, compliance, distinct, increase]
    style: [line, points, bars, area, heatmap, rank, spark, table, number, panels, scorecard, control]
    grouping: [entities, groups, all]
    command: rollup
    presentations: [titles, links]
    view: xml
  - type: json
    subject: values
    style: [line, points, bars, area, heatmap, rank, spark, table, panels]
    grouping: entities
    command: values
    presentations: [titles, links]
    view: json
  - type: json
    subject: [rollup, average, sum, min, max, count, median, percentile, compliance, distinct, increase]
    style: [line, points, bars, area, heatmap, rank, spark, table, number, panels, scorecard, control]
    grouping: [entities, groups, all]
    command: rollup
    presentations: [titles, links]
    view: json
