<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
{% for name in ("styles", "settings", "numbering", "footer", "fontTable") %}
<Relationship Id="{{ name }}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{{ name }}" Target="{{ name }}.xml"/>
{% endfor %}
{% for number in range(1, images + 1) %}
<Relationship Id="image{{ number }}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/image" Target="media/image{{ number }}.png"/>
{% endfor %}
</Relationships>
