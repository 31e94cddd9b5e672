<c:chartSpace xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<c:date1904 val="0"/>
<c:roundedCorners val="0"/>
<c:chart>
<c:autoTitleDeleted val="1"/>
<c:plotArea>
<c:layout/>
{{- with .Areas}}
<c:areaChart>
  <c:grouping val="{{if $.Stacked}}stacked{{else}}standard{{end}}"/><c:varyColors val="0"/>
  {{- range .}}
  <c:ser>{{template "heading" .}}<c:spPr>{{template "fill" .Color}}<a:ln><a:noFill/></a:ln></c:spPr>{{template "cells" .}}</c:ser>
  {{- end}}
  {{template "axes"}}
</c:areaChart>
{{- end}}
{{- with .Bars}}
<c:barChart>
  <c:barDir val="{{if $.Sideways}}bar{{else}}col{{end}}"/>
  <c:grouping val="{{if $.Stacked}}stacked{{else}}clustered{{end}}"/><c:varyColors val="0"/>
  {{- range .}}
  <c:ser>{{template "heading" .}}{{template "bars" .}}
    {{- with .Labels}}
    <c:dLbls>
      <c:numFmt formatCode="{{text .}}" sourceLinked="0"/>{{template "unpainted"}}{{template "lettering" $.LabelSize}}
      <c:dLblPos val="{{if $.Stacked}}ctr{{else}}outEnd{{end}}"/>
      <c:showLegendKey val="0"/><c:showVal val="1"/><c:showCatName val="0"/><c:showSerName val="0"/><c:showPercent val="0"/><c:showBubbleSize val="0"/>
    </c:dLbls>
    {{- end}}
    {{template "cells" .}}
  </c:ser>
  {{- end}}
  <c:gapWidth val="35"/><c:overlap val="{{$.Overlap}}"/>
  {{template "axes"}}
</c:barChart>
{{- end}}
{{- if .Clock}}
<c:scatterChart>
  <c:scatterStyle val="lineMarker"/><c:varyColors val="0"/>
  {{- range .Lines}}
  <c:ser>{{template "heading" .}}{{template "line" .}}
    <c:xVal>{{template "categories" .}}</c:xVal><c:yVal>{{template "values" .}}</c:yVal><c:smooth val="0"/>
  </c:ser>
  {{- end}}
  {{template "axes"}}
</c:scatterChart>
{{- else if .Lines}}
<c:lineChart>
  <c:grouping val="standard"/><c:varyColors val="0"/>
  {{- range .Lines}}
  <c:ser>{{template "heading" .}}{{template "line" .}}{{template "cells" .}}<c:smooth val="0"/></c:ser>
  {{- end}}
  <c:marker val="1"/>
  {{template "axes"}}
</c:lineChart>
{{- end}}
{{template "category axis" .}}
{{template "value axis" .}}
{{template "unpainted"}}
</c:plotArea>
{{- if gt (len .Series) 1}}
<c:legend><c:legendPos val="t"/><c:overlay val="0"/>{{template "lettering" 1400}}</c:legend>
{{- end}}
<c:plotVisOnly val="1"/>
<c:dispBlanksAs val="{{if .JoinGaps}}span{{else}}gap{{end}}"/>
</c:chart>
{{template "unpainted"}}
{{template "lettering" 1400}}
<c:externalData r:id="rId1"><c:autoUpdate val="0"/></c:externalData>
</c:chartSpace>

{{- define "axes"}}<c:axId val="1001"/><c:axId val="1002"/>{{end}}

{{- define "fill"}}<a:solidFill><a:srgbClr val="{{rgb .}}"/></a:solidFill>{{end}}

{{- define "unpainted"}}<c:spPr><a:noFill/><a:ln><a:noFill/></a:ln></c:spPr>{{end}}

{{- define "lettering" -}}
<c:txPr><a:bodyPr rot="0" vert="horz"/>{{template "letters" .}}</c:txPr>
{{- end}}

{{- define "letters" -}}
<a:lstStyle/><a:p><a:pPr><a:defRPr sz="{{.}}" b="0">{{template "themed" "tx2"}}</a:defRPr></a:pPr><a:endParaRPr lang="en-US"/></a:p>
{{- end}}

{{- define "heading" -}}
<c:idx val="{{.Index}}"/><c:order val="{{.Order}}"/>
<c:tx><c:strRef><c:f>Data!${{.Column}}$1</c:f><c:strCache><c:ptCount val="1"/><c:pt idx="0"><c:v>{{cell .Name}}</c:v></c:pt></c:strCache></c:strRef></c:tx>
{{- end}}

{{- define "cells"}}<c:cat>{{template "categories" .}}</c:cat><c:val>{{template "values" .}}</c:val>{{end}}

{{- define "categories"}}
{{- if .Categories.Days -}}
<c:numRef><c:f>Data!$A$2:$A${{next .Count}}</c:f><c:numCache><c:formatCode>{{.Categories.CellFormat}}</c:formatCode><c:ptCount val="{{.Count}}"/>{{.DayCells}}</c:numCache></c:numRef>
{{- else -}}
<c:strRef><c:f>Data!$A$2:$A${{next .Count}}</c:f><c:strCache><c:ptCount val="{{.Count}}"/>
{{- range $i, $name := .Categories.Names}}<c:pt idx="{{$i}}"><c:v>{{cell $name}}</c:v></c:pt>{{end}}</c:strCache></c:strRef>
{{- end}}
{{- end}}

{{- define "values" -}}
<c:numRef><c:f>Data!${{.Column}}$2:${{.Column}}${{next .Count}}</c:f><c:numCache><c:formatCode>General</c:formatCode><c:ptCount val="{{.Count}}"/>{{.Cells}}</c:numCache></c:numRef>
{{- end}}

{{- define "bars"}}
{{- if .Dashed}}
<c:spPr><a:noFill/><a:ln w="{{emu .Width}}">{{template "fill" .Color}}<a:prstDash val="dash"/></a:ln></c:spPr>
{{- else}}
<c:spPr>{{template "fill" .Color}}<a:ln><a:noFill/></a:ln></c:spPr>
{{- end}}
<c:invertIfNegative val="0"/>
{{- range .Points}}
<c:dPt><c:idx val="{{.Index}}"/><c:invertIfNegative val="0"/><c:bubble3D val="0"/>
  <c:spPr>{{template "fill" .Fill}}<a:ln w="9525">{{if eq .Fill .Outline}}<a:noFill/>{{else}}{{template "fill" .Outline}}{{end}}</a:ln></c:spPr></c:dPt>
{{- end}}
{{- end}}

{{- define "line"}}
<c:spPr><a:ln w="{{emu .Width}}" cap="rnd">
  {{- if .Stroked}}{{template "fill" .Color}}{{if .Dashed}}<a:prstDash val="dash"/>{{end}}<a:round/>{{else}}<a:noFill/>{{end -}}
</a:ln></c:spPr>
<c:marker>
  {{- with .Marker}}<c:symbol val="circle"/><c:size val="{{.}}"/><c:spPr>{{template "fill" $.Color}}<a:ln><a:noFill/></a:ln></c:spPr>
  {{- else}}<c:symbol val="none"/>{{end -}}
</c:marker>
{{- range .Points}}
<c:dPt><c:idx val="{{.Index}}"/>
  <c:marker>
    {{- if .Marker}}<c:symbol val="circle"/><c:size val="{{.Marker}}"/><c:spPr>{{template "fill" .Fill}}<a:ln w="15875">{{template "fill" .Outline}}</a:ln></c:spPr>
    {{- else}}<c:symbol val="none"/>{{end -}}
  </c:marker><c:bubble3D val="0"/>
  <c:spPr><a:ln w="{{emu $.Width}}" cap="rnd">
    {{- if $.Stroked}}{{template "fill" $.Color}}{{if .Dashed}}<a:prstDash val="sysDash"/>{{end}}<a:round/>{{else}}<a:noFill/>{{end -}}
  </a:ln></c:spPr></c:dPt>
{{- end}}
{{- end}}

{{- define "category axis"}}
{{- $c := .Categories}}
{{- if .Clock -}}
<c:valAx><c:axId val="1001"/>
  <c:scaling><c:orientation val="minMax"/>{{if lt .First .Last}}<c:max val="{{number .Last}}"/><c:min val="{{number .First}}"/>{{end}}</c:scaling>
  {{template "category labels" .}}<c:crossBetween val="midCat"/>{{with $c.Step}}<c:majorUnit val="{{number .}}"/>{{end}}
</c:valAx>
{{- else if $c.Days -}}
<c:dateAx><c:axId val="1001"/><c:scaling><c:orientation val="minMax"/></c:scaling>
  {{template "category labels" .}}<c:auto val="0"/><c:lblOffset val="100"/><c:baseTimeUnit val="{{$c.Unit}}"/>
  {{- with $c.Step}}<c:majorUnit val="{{number .}}"/><c:majorTimeUnit val="{{or $c.StepUnit $c.Unit}}"/>{{end}}
</c:dateAx>
{{- else -}}
<c:catAx><c:axId val="1001"/><c:scaling><c:orientation val="{{if .Sideways}}maxMin{{else}}minMax{{end}}"/></c:scaling>
  {{template "category labels" .}}<c:auto val="0"/><c:lblAlgn val="ctr"/><c:lblOffset val="100"/>
  {{- with $c.Step}}<c:tickLblSkip val="{{number .}}"/><c:tickMarkSkip val="{{number .}}"/>{{end}}<c:noMultiLvlLbl val="1"/>
</c:catAx>
{{- end}}
{{- end}}

{{- define "category labels" -}}
<c:delete val="0"/><c:axPos val="{{if .Sideways}}l{{else}}b{{end}}"/>
<c:numFmt formatCode="{{text (or .Categories.Format "General")}}" sourceLinked="0"/>
<c:majorTickMark val="{{if .Categories.Days}}out{{else}}none{{end}}"/><c:minorTickMark val="none"/><c:tickLblPos val="low"/>
<c:spPr><a:ln w="9525">{{template "fill" .Theme.Axis}}</a:ln></c:spPr>
{{- if and .Categories.Names (gt .Categories.Step 1.0)}}{{/* LibreOffice skips no level label, and would break each into letters. */}}
<c:txPr><a:bodyPr rot="-60000000" vert="horz"/>{{template "letters" .LabelSize}}</c:txPr>
{{- else}}
{{template "lettering" .LabelSize}}
{{- end}}
<c:crossAx val="1002"/><c:crosses val="{{if .Values.Log}}min{{else}}autoZero{{end}}"/>
{{- end}}

{{- define "value axis"}}
{{- $v := .Values -}}
<c:valAx><c:axId val="1002"/>
  <c:scaling>{{if $v.Log}}<c:logBase val="10"/>{{end}}<c:orientation val="minMax"/>
    {{- if $v.Max.Valid}}<c:max val="{{number $v.Max.Value}}"/>{{end}}
    {{- if $v.Min.Valid}}<c:min val="{{number $v.Min.Value}}"/>{{end -}}
  </c:scaling>
  <c:delete val="{{if $v.Hidden}}1{{else}}0{{end}}"/><c:axPos val="{{if .Sideways}}t{{else}}l{{end}}"/>
  {{- if not $v.Hidden}}
  <c:majorGridlines><c:spPr><a:ln w="9525">{{template "fill" .Theme.Grid}}</a:ln></c:spPr></c:majorGridlines>
  {{- end}}
  <c:numFmt formatCode="{{text (or $v.Format "General")}}" sourceLinked="0"/>
  <c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="low"/>
  <c:spPr><a:ln><a:noFill/></a:ln></c:spPr>
  {{template "lettering" 1400}}
  <c:crossAx val="1001"/><c:crosses val="autoZero"/><c:crossBetween val="{{if .Bars}}between{{else}}midCat{{end}}"/>
  {{- with $v.Step}}<c:majorUnit val="{{number .}}"/>{{end}}
</c:valAx>
{{- end}}
