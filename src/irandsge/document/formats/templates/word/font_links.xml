<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
{% for key in font_keys %}
<Relationship Id="font{{ loop.index }}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/font" Target="fonts/font{{ loop.index }}.odttf"/>
{% endfor %}
</Relationships>
