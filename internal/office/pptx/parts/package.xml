{{/* The small parts of a deck and of a chart's workbook. */}}

{{define "namespaces" -}}
xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main"
{{- end}}

{{define "types.xml" -}}
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
{{- range .}}
<Override PartName="/{{.Name}}" ContentType="{{.ContentType}}"/>
{{- end}}
</Types>
{{- end}}

{{define "relations.xml" -}}
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
{{- range $i, $r := .}}
<Relationship Id="rId{{next $i}}" Type="{{.Type}}" Target="{{text .Target}}"{{if .External}} TargetMode="External"{{end}}/>
{{- end}}
</Relationships>
{{- end}}

{{define "core.xml" -}}
<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title>{{text .}}</dc:title>
<dc:creator>kpiserver</dc:creator>
</cp:coreProperties>
{{- end}}

{{define "presentation.xml" -}}
<p:presentation {{template "namespaces"}}>
<p:sldMasterIdLst><p:sldMasterId id="2147483648" r:id="rId1"/></p:sldMasterIdLst>
{{- with .}}
<p:sldIdLst>{{range .}}<p:sldId id="{{.ID}}" r:id="rId{{.Relation}}"/>{{end}}</p:sldIdLst>
{{- end}}
<p:sldSz cx="12192000" cy="6858000"/>
<p:notesSz cx="6858000" cy="9144000"/>
<p:defaultTextStyle><a:lvl1pPr><a:defRPr sz="1800">{{template "type" "mn"}}</a:defRPr></a:lvl1pPr></p:defaultTextStyle>
</p:presentation>
{{- end}}

{{define "presProps.xml"}}<p:presentationPr {{template "namespaces"}}/>{{end}}

{{define "tableStyles.xml" -}}
<a:tblStyleLst xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" def="{5C22544A-7EE6-4342-B048-85BDC9FD1C3A}"/>
{{- end}}

{{define "workbook.xml" -}}
<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<bookViews><workbookView/></bookViews>
<sheets><sheet name="Data" sheetId="1" r:id="rId1"/></sheets>
</workbook>
{{- end}}

{{define "styles.xml" -}}
<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<numFmts count="1"><numFmt numFmtId="164" formatCode="{{text .}}"/></numFmts>
<fonts count="1"><font><sz val="11"/><name val="Arial"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="2">
  <xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
  <xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>
{{- end}}

{{define "sheet.xml" -}}
<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<cols><col min="1" max="{{.Columns}}" width="20" customWidth="1"/></cols>
<sheetData>{{.Rows}}</sheetData>
</worksheet>
{{- end}}
