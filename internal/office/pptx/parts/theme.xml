{{- define "typefaces"}}<a:latin typeface="Arial"/><a:ea typeface=""/><a:cs typeface="Arial"/>{{end}}
{{- define "own fill"}}<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>{{end -}}
<a:theme xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" name="kpiserver">
<a:themeElements>
  <a:clrScheme name="kpiserver">
    {{- if .Dark}}
    <a:dk1><a:srgbClr val="{{rgb .Background}}"/></a:dk1><a:lt1><a:srgbClr val="{{rgb .Title}}"/></a:lt1>
    <a:dk2><a:srgbClr val="{{rgb .Grid}}"/></a:dk2><a:lt2><a:srgbClr val="{{rgb .Text}}"/></a:lt2>
    {{- else}}
    <a:dk1><a:srgbClr val="{{rgb .Title}}"/></a:dk1><a:lt1><a:srgbClr val="{{rgb .Background}}"/></a:lt1>
    <a:dk2><a:srgbClr val="{{rgb .Text}}"/></a:dk2><a:lt2><a:srgbClr val="{{rgb .Grid}}"/></a:lt2>
    {{- end}}
    {{- range $i, $accent := .Accents}}
    <a:accent{{next $i}}><a:srgbClr val="{{rgb $accent}}"/></a:accent{{next $i}}>
    {{- end}}
    <a:hlink><a:srgbClr val="{{rgb (index .Accents 0)}}"/></a:hlink>
    <a:folHlink><a:srgbClr val="{{rgb (index .Accents 0)}}"/></a:folHlink>
  </a:clrScheme>
  <a:fontScheme name="kpiserver">
    <a:majorFont>{{template "typefaces"}}</a:majorFont>
    <a:minorFont>{{template "typefaces"}}</a:minorFont>
  </a:fontScheme>
  <a:fmtScheme name="kpiserver">
    <a:fillStyleLst>{{range 3}}{{template "own fill"}}{{end}}</a:fillStyleLst>
    <a:lnStyleLst>
      <a:ln w="6350">{{template "own fill"}}</a:ln>
      <a:ln w="12700">{{template "own fill"}}</a:ln>
      <a:ln w="19050">{{template "own fill"}}</a:ln>
    </a:lnStyleLst>
    <a:effectStyleLst>{{range 3}}<a:effectStyle><a:effectLst/></a:effectStyle>{{end}}</a:effectStyleLst>
    <a:bgFillStyleLst>{{range 3}}{{template "own fill"}}{{end}}</a:bgFillStyleLst>
  </a:fmtScheme>
</a:themeElements>
</a:theme>
