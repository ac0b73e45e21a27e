<?xml version="1.0" encoding="UTF-8"?>
<l2f_annotation>
<sentence>
  <word name="O"><class root="o"><id atrib="CAT" value="det"/></class></word>
  <word name="partido">
    <class root="partido"><id atrib="CAT" value="nou"/></class>
    <class root="partir"><id atrib="CAT" value="ver"/></class>
  </word>
  <word name="venceu"><class root="vencer"><id atrib="CAT" value="ver"/></class></word>
  <word name="na"><class root="na"><id atrib="CAT" value="pre"/></class></word>
  <word name="Coreia"><class root="Coreia"><id atrib="CAT" value="nou"/></class></word>
  <word name="do"><class root="do"><id atrib="CAT" value="pre"/></class></word>
  <word name="Sul"><class root="sul"><id atrib="CAT" value="nou"/></class></word>
</sentence>
</l2f_annotation>
