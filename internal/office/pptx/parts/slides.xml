{{/* The master, its layouts, the slides, and the shapes on all three. */}}

{{define "master.xml" -}}
<p:sldMaster {{template "namespaces"}}>
<p:cSld>
<p:bg><p:bgRef idx="1001"><a:schemeClr val="bg1"/></p:bgRef></p:bg>
{{template "shapes" .Shapes}}
</p:cSld>
<p:clrMap {{if .Dark}}bg1="dk1" tx1="lt1" bg2="dk2" tx2="lt2"{{else}}bg1="lt1" tx1="dk1" bg2="lt2" tx2="dk2"{{end}}
  {{- range $i := 6}} accent{{next $i}}="accent{{next $i}}"{{end}} hlink="hlink" folHlink="folHlink"/>
<p:sldLayoutIdLst>
  <p:sldLayoutId id="2147483649" r:id="rId1"/><p:sldLayoutId id="2147483650" r:id="rId2"/><p:sldLayoutId id="2147483651" r:id="rId3"/>
</p:sldLayoutIdLst>
<p:hf hdr="0" dt="0"/>
<p:txStyles>
  <p:titleStyle><a:lvl1pPr algn="l"><a:buNone/><a:defRPr sz="2800" b="1">{{template "type" "mj"}}</a:defRPr></a:lvl1pPr></p:titleStyle>
  <p:bodyStyle>
    <a:lvl1pPr marL="228600" indent="-228600">{{template "bullet"}}<a:defRPr sz="2000">{{template "type" "mn"}}</a:defRPr></a:lvl1pPr>
    <a:lvl2pPr marL="571500" indent="-228600">{{template "bullet"}}<a:defRPr sz="1800">{{template "type" "mn"}}</a:defRPr></a:lvl2pPr>
    <a:lvl3pPr marL="914400" indent="-228600">{{template "bullet"}}<a:defRPr sz="1600">{{template "type" "mn"}}</a:defRPr></a:lvl3pPr>
  </p:bodyStyle>
  <p:otherStyle><a:lvl1pPr><a:defRPr sz="1800">{{template "type" "mn"}}</a:defRPr></a:lvl1pPr></p:otherStyle>
</p:txStyles>
</p:sldMaster>
{{- end}}

{{define "bullet"}}<a:spcBef><a:spcPts val="600"/></a:spcBef><a:buFont typeface="Arial"/><a:buChar char="•"/>{{end}}

{{define "type" -}}
{{template "themed" "tx1"}}<a:latin typeface="+{{.}}-lt"/><a:ea typeface="+{{.}}-ea"/><a:cs typeface="+{{.}}-cs"/>
{{- end}}

{{define "themed"}}<a:solidFill><a:schemeClr val="{{.}}"/></a:solidFill>{{end}}

{{define "layout.xml" -}}
<p:sldLayout {{template "namespaces"}} type="{{.Type}}" preserve="1">
<p:cSld name="{{.Name}}">{{template "shapes" .Shapes}}</p:cSld>
<p:clrMapOvr><a:masterClrMapping/></p:clrMapOvr>
</p:sldLayout>
{{- end}}

{{define "slide.xml" -}}
<p:sld {{template "namespaces"}}>
<p:cSld>{{template "shapes" .Shapes}}</p:cSld>
<p:clrMapOvr><a:masterClrMapping/></p:clrMapOvr>
</p:sld>
{{- end}}

{{define "shapes" -}}
<p:spTree>
<p:nvGrpSpPr><p:cNvPr id="1" name=""/><p:cNvGrpSpPr/><p:nvPr/></p:nvGrpSpPr><p:grpSpPr/>
{{range .}}
  {{- if eq .Kind "prompt"}}{{template "prompt" .}}
  {{- else if eq .Kind "bar"}}{{template "bar" .}}
  {{- else if eq .Kind "filled"}}{{template "filled" .}}
  {{- else if eq .Kind "number"}}{{template "number" .}}
  {{- else if eq .Kind "textbox"}}{{template "textbox" .}}
  {{- else if eq .Kind "picture"}}{{template "picture" .}}
  {{- else if eq .Kind "frame"}}{{template "frame" .}}
  {{- end}}
{{end -}}
</p:spTree>
{{- end}}

{{define "name"}}<p:cNvPr id="{{.ID}}" name="{{.Name}}"{{with .Description}} descr="{{text .}}"{{end}}/>{{end}}

{{define "place"}}<p:nvPr><p:ph{{with .Type}} type="{{.}}"{{end}}{{with .Index}} idx="{{.}}"{{end}}/></p:nvPr>{{end}}

{{define "in place" -}}
<p:nvSpPr>{{template "name" .}}<p:cNvSpPr><a:spLocks noGrp="1"/></p:cNvSpPr>{{template "place" .Place}}</p:nvSpPr>
{{- end}}

{{define "bounds"}}<a:off x="{{emu .Left}}" y="{{emu .Top}}"/><a:ext cx="{{emu .Width}}" cy="{{emu .Height}}"/>{{end}}

{{define "rectangle"}}<a:xfrm>{{template "bounds" .}}</a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>{{end}}

{{define "direction"}}{{if .RightToLeft}}<a:pPr algn="r" rtl="1"/>{{end}}{{end}}

{{define "slide number" -}}
<a:fld id="{6B1F0C52-3D7A-4E19-9A44-52C8E07D31B6}" type="slidenum"><a:rPr lang="en-US"/><a:t>{{.}}</a:t></a:fld>
{{- end}}

{{define "prompt" -}}
<p:sp>{{template "in place" .}}
  <p:spPr>{{template "rectangle" .Box}}</p:spPr>
  {{- with .Place}}
  <p:txBody>
    <a:bodyPr lIns="0" tIns="0" rIns="0" bIns="0" anchor="{{.Anchor}}"><a:normAutofit/></a:bodyPr>
    <a:lstStyle><a:lvl1pPr{{if .Plain}} marL="0" indent="0"{{end}}{{if .Right}} algn="r"{{end}}>
      {{- if .Plain}}<a:spcBef><a:spcPts val="0"/></a:spcBef><a:buNone/>{{end -}}
      <a:defRPr sz="{{.Size}}00">{{with .Color}}{{template "themed" .}}{{end}}</a:defRPr></a:lvl1pPr></a:lstStyle>
    <a:p>
      {{- if eq .Type "sldNum"}}{{template "slide number" "‹#›"}}
      {{- else}}{{range $.Text.Paragraphs}}<a:r><a:rPr lang="en-US"/><a:t>{{text .Text}}</a:t></a:r>{{end}}{{end -}}
    </a:p>
  </p:txBody>
  {{- end}}
</p:sp>
{{- end}}

{{define "bar" -}}
<p:sp><p:nvSpPr>{{template "name" .}}<p:cNvSpPr/><p:nvPr/></p:nvSpPr>
  <p:spPr>{{template "rectangle" .Box}}{{template "themed" "accent1"}}<a:ln><a:noFill/></a:ln></p:spPr>
</p:sp>
{{- end}}

{{define "filled" -}}
<p:sp>{{template "in place" .}}<p:spPr/>
  <p:txBody><a:bodyPr/><a:lstStyle/>
  {{- range .Text.Paragraphs}}
    <a:p>{{template "direction" .}}<a:r><a:rPr{{with .RightToLeft}} lang="{{.}}"{{end}}
      {{- if ne $.Text.Size $.Place.Size}} sz="{{$.Text.Size}}00"{{end}}/><a:t>{{text .Text}}</a:t></a:r></a:p>
  {{- end}}
  </p:txBody>
</p:sp>
{{- end}}

{{define "number" -}}
<p:sp>{{template "in place" .}}<p:spPr/>
  <p:txBody><a:bodyPr/><a:lstStyle/>{{range .Text.Paragraphs}}<a:p>{{template "slide number" .Text}}</a:p>{{end}}</p:txBody>
</p:sp>
{{- end}}

{{define "textbox" -}}
<p:sp><p:nvSpPr>{{template "name" .}}<p:cNvSpPr txBox="1"/><p:nvPr/></p:nvSpPr>
  <p:spPr>{{template "rectangle" .Box}}<a:noFill/></p:spPr>
  <p:txBody><a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"><a:noAutofit/></a:bodyPr><a:lstStyle/>
  {{- range .Text.Paragraphs}}
    <a:p>{{template "direction" .}}<a:r><a:rPr{{with .RightToLeft}} lang="{{.}}"{{end}} sz="{{$.Text.Size}}00"{{if $.Bold}} b="1"{{end}}>
      {{- if $.InTheme}}{{template "themed" $.Color}}{{else}}<a:solidFill><a:srgbClr val="{{$.Color}}"/></a:solidFill>{{end}}
      {{- with $.Relation}}<a:hlinkClick r:id="rId{{.}}"/>{{end -}}
    </a:rPr><a:t>{{text .Text}}</a:t></a:r></a:p>
  {{- end}}
  </p:txBody>
</p:sp>
{{- end}}

{{define "picture" -}}
<p:pic>
  <p:nvPicPr>{{template "name" .}}<p:cNvPicPr><a:picLocks noGrp="1" noChangeAspect="1"/></p:cNvPicPr>{{template "place" .Place}}</p:nvPicPr>
  <p:blipFill><a:blip r:embed="rId{{.Relation}}"/><a:stretch><a:fillRect/></a:stretch></p:blipFill>
  <p:spPr>{{template "rectangle" .Box}}</p:spPr>
</p:pic>
{{- end}}

{{define "frame" -}}
<p:graphicFrame>
  <p:nvGraphicFramePr>{{template "name" .}}<p:cNvGraphicFramePr><a:graphicFrameLocks noGrp="1"/></p:cNvGraphicFramePr>{{template "place" .Place}}</p:nvGraphicFramePr>
  <p:xfrm>{{template "bounds" .Box}}</p:xfrm>
  <a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/chart"><c:chart xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" r:id="rId{{.Relation}}"/></a:graphicData></a:graphic>
</p:graphicFrame>
{{- end}}
