<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% set word = "application/vnd.openxmlformats-officedocument.wordprocessingml" %}
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Default Extension="png" ContentType="image/png"/>
<Default Extension="odttf" ContentType="application/vnd.openxmlformats-officedocument.obfuscatedFont"/>
<Override PartName="/docProps/core.xml" ContentType="application/vnd.openxmlformats-package.core-properties+xml"/>
<Override PartName="/word/document.xml" ContentType="{{ word }}.document.main+xml"/>
{% for name in ("styles", "settings", "numbering", "footer", "fontTable") %}
<Override PartName="/word/{{ name }}.xml" ContentType="{{ word }}.{{ name }}+xml"/>
{% endfor %}
</Types>
