<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{# Sizes of type are in half points, and spaces in twentieths. Word insists on the order of properties. #}
{% macro style(id, name, size=0, before=0, after=0, bold=false, keep=false, align="", leftward=false, level=0, bullet=false) %}
<w:style w:type="paragraph" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="Normal"/><w:qFormat/>
<w:pPr>
{% if keep %}<w:keepNext/>{% endif %}
{% if bullet %}<w:numPr><w:numId w:val="1"/></w:numPr>{% endif %}
{% if persian %}<w:bidi w:val="{{ 0 if leftward else 1 }}"/>{% endif %}
<w:spacing w:before="{{ before }}" w:after="{{ after }}"/>
{% if align %}<w:jc w:val="{{ align }}"/>{% endif %}
{% if level %}<w:outlineLvl w:val="{{ level - 1 }}"/>{% endif %}
</w:pPr>
<w:rPr>
{% if bold %}<w:b/><w:bCs/>{% endif %}
{% if size %}<w:sz w:val="{{ size }}"/><w:szCs w:val="{{ size }}"/>{% endif %}
</w:rPr>
</w:style>
{% endmacro %}
{% set font = "Vazirmatn" if persian else "Times New Roman" %}
<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults><w:rPrDefault><w:rPr>
<w:rFonts w:ascii="{{ font }}" w:hAnsi="{{ font }}" w:eastAsia="{{ font }}" w:cs="{{ font }}"/>
<w:sz w:val="22"/><w:szCs w:val="22"/><w:lang w:val="en-GB" w:bidi="fa-IR"/>
</w:rPr></w:rPrDefault><w:pPrDefault/></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/>
<w:pPr><w:widowControl/>{% if persian %}<w:bidi/>{% endif %}</w:pPr>
</w:style>
{{ style("BodyText", "Body Text", after=120) }}
{{ style("Title", "Title", 34, after=160, bold=true) }}
{{ style("Subtitle", "Subtitle", 24, after=80) }}
{% for size in (28, 24, 22) %}
{{ style("Heading%d" % loop.index, "heading %d" % loop.index, size, 12 * size, 100, bold=true, keep=true, level=loop.index) }}
{% endfor %}
{{ style("ListBullet", "List Bullet", 20, after=60, bullet=true) }}
{{ style("Figure", "Figure", before=200, keep=true, align="center") }}
{{ style("Caption", "caption", 20, 120, 80, bold=true, align="center") }}
{{ style("Note", "Note", 17, 40, 200) }}
{{ style("EquationName", "Equation Name", 18, before=140, keep=true) }}
{{ style("Equation", "Equation", before=20, after=20, align="center", leftward=true) }}
{{ style("Footer", "footer", 18, align="center") }}
{% for prefix, size in cell_sizes.items() %}
{{ style(prefix ~ "Cell", (prefix ~ " Cell")|trim, size, 20, 20) }}
{{ style(prefix ~ "CellCentred", (prefix ~ " Cell Centred")|trim, size, 20, 20, align="center") }}
{# Persian journals centre their numbers. #}
{{ style(prefix ~ "CellNumber", (prefix ~ " Cell Number")|trim, size, 20, 20, align="center" if persian else "right", leftward=true) }}
{% endfor %}
<w:style w:type="character" w:styleId="Strong"><w:name w:val="Strong"/><w:rPr><w:b/><w:bCs/></w:rPr></w:style>
<w:style w:type="character" w:styleId="Warning"><w:name w:val="Warning"/><w:rPr><w:color w:val="9A3412"/></w:rPr></w:style>
<w:style w:type="character" w:styleId="Code"><w:name w:val="Code"/><w:rPr><w:i/><w:noProof/></w:rPr></w:style>
<w:style w:type="table" w:styleId="Ruled"><w:name w:val="Ruled"/>
<w:tblPr>
<w:tblBorders>
<w:top w:val="single" w:sz="8" w:space="0" w:color="000000"/>
<w:bottom w:val="single" w:sz="8" w:space="0" w:color="000000"/>
</w:tblBorders>
<w:tblCellMar><w:left w:w="56" w:type="dxa"/><w:right w:w="56" w:type="dxa"/></w:tblCellMar>
</w:tblPr>
</w:style>
</w:styles>
