<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<w:fonts xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<w:font w:name="Times New Roman"><w:family w:val="roman"/><w:pitch w:val="variable"/></w:font>
{% if persian %}
<w:font w:name="Vazirmatn">
<w:altName w:val="Tahoma"/><w:charset w:val="B2"/><w:family w:val="swiss"/><w:pitch w:val="variable"/>
<w:embedRegular r:id="font1" w:fontKey="{{ font_keys[0] }}"/>
<w:embedBold r:id="font2" w:fontKey="{{ font_keys[1] }}"/>
</w:font>
{% endif %}
</w:fonts>
