<?xml version="1.0" encoding="UTF-8"?>
<l2f_annotation>
<sentence>
  <word name="A">
    <class root="a"><id atrib="CAT" value="pre"/><id atrib="LOW" value="0"/><id atrib="HIG" value="0"/></class>
    <class root="o"><id atrib="CAT" value="det"/><id atrib="SCT" value="def"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="0"/><id atrib="HIG" value="0"/></class>
    <class root="o"><id atrib="CAT" value="pro"/><id atrib="SCT" value="cli"/><id atrib="PER" value="3"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="0"/><id atrib="HIG" value="0"/></class>
  </word>
  <word name="casa">
    <class root="casa"><id atrib="CAT" value="nou"/><id atrib="SCT" value="com"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="2"/><id atrib="HIG" value="5"/></class>
    <class root="casar"><id atrib="CAT" value="ver"/><id atrib="MOD" value="imp"/><id atrib="PER" value="2"/><id atrib="NUM" value="s"/><id atrib="LOW" value="2"/><id atrib="HIG" value="5"/></class>
    <class root="casar"><id atrib="CAT" value="ver"/><id atrib="MOD" value="ind"/><id atrib="TEN" value="prs"/><id atrib="PER" value="3"/><id atrib="NUM" value="s"/><id atrib="LOW" value="2"/><id atrib="HIG" value="5"/></class>
  </word>
  <word name="do">
    <class root="de+o"><id atrib="CAT" value="pre"/><id atrib="SCT" value="fus"/><id atrib="NXT" value="det"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="7"/><id atrib="HIG" value="8"/></class>
  </word>
  <word name="meu">
    <class root="meu"><id atrib="CAT" value="adj"/><id atrib="SCT" value="pos"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="10"/><id atrib="HIG" value="12"/></class>
    <class root="meu"><id atrib="CAT" value="det"/><id atrib="SCT" value="pos"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="10"/><id atrib="HIG" value="12"/></class>
  </word>
  <word name="avô">
    <class root="avô"><id atrib="CAT" value="nou"/><id atrib="SCT" value="com"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="14"/><id atrib="HIG" value="16"/></class>
  </word>
  <word name="fica">
    <class root="ficar"><id atrib="CAT" value="ver"/><id atrib="MOD" value="imp"/><id atrib="PER" value="2"/><id atrib="NUM" value="s"/><id atrib="LOW" value="18"/><id atrib="HIG" value="21"/></class>
    <class root="ficar"><id atrib="CAT" value="ver"/><id atrib="MOD" value="ind"/><id atrib="TEN" value="prs"/><id atrib="PER" value="3"/><id atrib="NUM" value="s"/><id atrib="LOW" value="18"/><id atrib="HIG" value="21"/></class>
  </word>
  <word name="na">
    <class root="em+o"><id atrib="CAT" value="pre"/><id atrib="SCT" value="fus"/><id atrib="NXT" value="det"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="23"/><id atrib="HIG" value="24"/></class>
  </word>
  <word name="serra">
    <class root="serra"><id atrib="CAT" value="nou"/><id atrib="SCT" value="com"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="26"/><id atrib="HIG" value="30"/></class>
  </word>
  <word name=".">
    <class root="."><id atrib="CAT" value="pun"/><id atrib="LOW" value="31"/><id atrib="HIG" value="31"/></class>
  </word>
</sentence>
<sentence>
  <word name="Ele">
    <class root="ele"><id atrib="CAT" value="pro"/><id atrib="SCT" value="ton"/><id atrib="PER" value="3"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="33"/><id atrib="HIG" value="35"/></class>
  </word>
  <word name="conta-nos">
    <class root="contar"><id atrib="CAT" value="ver"/><id atrib="MOD" value="imp"/><id atrib="PER" value="2"/><id atrib="NUM" value="s"/><id atrib="CLI" value="true"/><id atrib="LOW" value="37"/><id atrib="HIG" value="45"/></class>
    <class root="contar"><id atrib="CAT" value="ver"/><id atrib="MOD" value="ind"/><id atrib="TEN" value="prs"/><id atrib="PER" value="3"/><id atrib="NUM" value="s"/><id atrib="CLI" value="true"/><id atrib="LOW" value="37"/><id atrib="HIG" value="45"/></class>
  </word>
  <word name="histórias">
    <class root="história"><id atrib="CAT" value="nou"/><id atrib="SCT" value="com"/><id atrib="GEN" value="f"/><id atrib="NUM" value="p"/><id atrib="LOW" value="47"/><id atrib="HIG" value="55"/></class>
  </word>
  <word name="a">
    <class root="a"><id atrib="CAT" value="pre"/><id atrib="LOW" value="57"/><id atrib="HIG" value="57"/></class>
    <class root="o"><id atrib="CAT" value="det"/><id atrib="SCT" value="def"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="57"/><id atrib="HIG" value="57"/></class>
    <class root="o"><id atrib="CAT" value="pro"/><id atrib="SCT" value="cli"/><id atrib="PER" value="3"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="57"/><id atrib="HIG" value="57"/></class>
  </word>
  <word name="partir">
    <class root="partir"><id atrib="CAT" value="ver"/><id atrib="MOD" value="inf"/><id atrib="LOW" value="59"/><id atrib="HIG" value="64"/></class>
    <class root="partir"><id atrib="CAT" value="ver"/><id atrib="MOD" value="sbj"/><id atrib="TEN" value="fut"/><id atrib="PER" value="1"/><id atrib="NUM" value="s"/><id atrib="LOW" value="59"/><id atrib="HIG" value="64"/></class>
    <class root="partir"><id atrib="CAT" value="ver"/><id atrib="MOD" value="sbj"/><id atrib="TEN" value="fut"/><id atrib="PER" value="3"/><id atrib="NUM" value="s"/><id atrib="LOW" value="59"/><id atrib="HIG" value="64"/></class>
    <class root="partir"><id atrib="CAT" value="ver"/><id atrib="MOD" value="inf"/><id atrib="PER" value="1"/><id atrib="NUM" value="s"/><id atrib="LOW" value="59"/><id atrib="HIG" value="64"/></class>
    <class root="partir"><id atrib="CAT" value="ver"/><id atrib="MOD" value="inf"/><id atrib="PER" value="3"/><id atrib="NUM" value="s"/><id atrib="LOW" value="59"/><id atrib="HIG" value="64"/></class>
  </word>
  <word name="das">
    <class root="de+o"><id atrib="CAT" value="pre"/><id atrib="SCT" value="fus"/><id atrib="NXT" value="det"/><id atrib="GEN" value="f"/><id atrib="NUM" value="p"/><id atrib="LOW" value="66"/><id atrib="HIG" value="68"/></class>
  </word>
  <word name="oito">
    <class root="oito"><id atrib="CAT" value="num"/><id atrib="LOW" value="70"/><id atrib="HIG" value="73"/></class>
  </word>
  <word name="da">
    <class root="de+o"><id atrib="CAT" value="pre"/><id atrib="SCT" value="fus"/><id atrib="NXT" value="det"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="75"/><id atrib="HIG" value="76"/></class>
  </word>
  <word name="noite">
    <class root="noite"><id atrib="CAT" value="nou"/><id atrib="SCT" value="com"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="78"/><id atrib="HIG" value="82"/></class>
  </word>
  <word name=".">
    <class root="."><id atrib="CAT" value="pun"/><id atrib="LOW" value="83"/><id atrib="HIG" value="83"/></class>
  </word>
</sentence>
<sentence>
  <word name="O">
    <class root="o"><id atrib="CAT" value="det"/><id atrib="SCT" value="def"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="85"/><id atrib="HIG" value="85"/></class>
    <class root="o"><id atrib="CAT" value="pro"/><id atrib="SCT" value="cli"/><id atrib="PER" value="3"/><id atrib="LOW" value="85"/><id atrib="HIG" value="85"/></class>
    <class root="o"><id atrib="CAT" value="pro"/><id atrib="SCT" value="cli"/><id atrib="PER" value="3"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="85"/><id atrib="HIG" value="85"/></class>
  </word>
  <word name="jogo">
    <class root="jogo"><id atrib="CAT" value="nou"/><id atrib="SCT" value="com"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="87"/><id atrib="HIG" value="90"/></class>
    <class root="jogar"><id atrib="CAT" value="ver"/><id atrib="MOD" value="ind"/><id atrib="TEN" value="prs"/><id atrib="PER" value="1"/><id atrib="NUM" value="s"/><id atrib="LOW" value="87"/><id atrib="HIG" value="90"/></class>
  </word>
  <word name="acabou">
    <class root="acabar"><id atrib="CAT" value="ver"/><id atrib="MOD" value="ind"/><id atrib="TEN" value="pst"/><id atrib="PER" value="3"/><id atrib="NUM" value="s"/><id atrib="LOW" value="92"/><id atrib="HIG" value="97"/></class>
  </word>
  <word name="cedo">
    <class root="cedo"><id atrib="CAT" value="adv"/><id atrib="LOW" value="99"/><id atrib="HIG" value="102"/></class>
    <class root="ceder"><id atrib="CAT" value="ver"/><id atrib="MOD" value="ind"/><id atrib="TEN" value="prs"/><id atrib="PER" value="1"/><id atrib="NUM" value="s"/><id atrib="LOW" value="99"/><id atrib="HIG" value="102"/></class>
  </word>
  <word name=",">
    <class root=","><id atrib="CAT" value="pun"/><id atrib="LOW" value="103"/><id atrib="HIG" value="103"/></class>
  </word>
  <word name="apesar">
    <class root="apesar"><id atrib="CAT" value="nou"/><id atrib="UNK" value="true"/><id atrib="LOW" value="105"/><id atrib="HIG" value="110"/></class>
    <class root="apesar"><id atrib="CAT" value="adj"/><id atrib="UNK" value="true"/><id atrib="LOW" value="105"/><id atrib="HIG" value="110"/></class>
    <class root="apesar"><id atrib="CAT" value="ver"/><id atrib="UNK" value="true"/><id atrib="LOW" value="105"/><id atrib="HIG" value="110"/></class>
  </word>
  <word name="de">
    <class root="de"><id atrib="CAT" value="pre"/><id atrib="LOW" value="112"/><id atrib="HIG" value="113"/></class>
  </word>
  <word name="chover">
    <class root="chover"><id atrib="CAT" value="ver"/><id atrib="MOD" value="inf"/><id atrib="LOW" value="115"/><id atrib="HIG" value="120"/></class>
  </word>
  <word name="pouco">
    <class root="pouco"><id atrib="CAT" value="adv"/><id atrib="LOW" value="122"/><id atrib="HIG" value="126"/></class>
    <class root="pouco"><id atrib="CAT" value="adj"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="122"/><id atrib="HIG" value="126"/></class>
    <class root="pouco"><id atrib="CAT" value="nou"/><id atrib="SCT" value="com"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="122"/><id atrib="HIG" value="126"/></class>
  </word>
  <word name=".">
    <class root="."><id atrib="CAT" value="pun"/><id atrib="LOW" value="127"/><id atrib="HIG" value="127"/></class>
  </word>
</sentence>
<sentence>
  <word name="Disse">
    <class root="dizer"><id atrib="CAT" value="ver"/><id atrib="MOD" value="ind"/><id atrib="TEN" value="pst"/><id atrib="PER" value="1"/><id atrib="NUM" value="s"/><id atrib="LOW" value="129"/><id atrib="HIG" value="133"/></class>
    <class root="dizer"><id atrib="CAT" value="ver"/><id atrib="MOD" value="ind"/><id atrib="TEN" value="pst"/><id atrib="PER" value="3"/><id atrib="NUM" value="s"/><id atrib="LOW" value="129"/><id atrib="HIG" value="133"/></class>
  </word>
  <word name="que">
    <class root="que"><id atrib="CAT" value="con"/><id atrib="SCT" value="sub"/><id atrib="LOW" value="135"/><id atrib="HIG" value="137"/></class>
    <class root="que"><id atrib="CAT" value="pro"/><id atrib="SCT" value="itg"/><id atrib="NUM" value="s"/><id atrib="LOW" value="135"/><id atrib="HIG" value="137"/></class>
    <class root="que"><id atrib="CAT" value="pro"/><id atrib="SCT" value="rel"/><id atrib="LOW" value="135"/><id atrib="HIG" value="137"/></class>
  </word>
  <word name="a">
    <class root="a"><id atrib="CAT" value="pre"/><id atrib="LOW" value="139"/><id atrib="HIG" value="139"/></class>
    <class root="o"><id atrib="CAT" value="det"/><id atrib="SCT" value="def"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="139"/><id atrib="HIG" value="139"/></class>
    <class root="o"><id atrib="CAT" value="pro"/><id atrib="SCT" value="cli"/><id atrib="PER" value="3"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="139"/><id atrib="HIG" value="139"/></class>
  </word>
  <word name="Ana">
    <class root="Ana"><id atrib="CAT" value="nou"/><id atrib="SCT" value="prp"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="141"/><id atrib="HIG" value="143"/></class>
  </word>
  <word name="vive">
    <class root="viver"><id atrib="CAT" value="ver"/><id atrib="MOD" value="imp"/><id atrib="PER" value="2"/><id atrib="NUM" value="s"/><id atrib="LOW" value="145"/><id atrib="HIG" value="148"/></class>
    <class root="viver"><id atrib="CAT" value="ver"/><id atrib="MOD" value="ind"/><id atrib="TEN" value="prs"/><id atrib="PER" value="3"/><id atrib="NUM" value="s"/><id atrib="LOW" value="145"/><id atrib="HIG" value="148"/></class>
  </word>
  <word name="na">
    <class root="em+o"><id atrib="CAT" value="pre"/><id atrib="SCT" value="fus"/><id atrib="NXT" value="det"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="150"/><id atrib="HIG" value="151"/></class>
  </word>
  <word name="Coreia">
    <class root="Coreia"><id atrib="CAT" value="nou"/><id atrib="SCT" value="prp"/><id atrib="GEN" value="f"/><id atrib="NUM" value="s"/><id atrib="LOW" value="153"/><id atrib="HIG" value="158"/></class>
  </word>
  <word name="do">
    <class root="de+o"><id atrib="CAT" value="pre"/><id atrib="SCT" value="fus"/><id atrib="NXT" value="det"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="160"/><id atrib="HIG" value="161"/></class>
  </word>
  <word name="Sul">
    <class root="sul"><id atrib="CAT" value="adj"/><id atrib="NUM" value="s"/><id atrib="GEN" value="m"/><id atrib="LOW" value="163"/><id atrib="HIG" value="165"/></class>
    <class root="sul"><id atrib="CAT" value="adj"/><id atrib="NUM" value="s"/><id atrib="GEN" value="f"/><id atrib="LOW" value="163"/><id atrib="HIG" value="165"/></class>
    <class root="sul"><id atrib="CAT" value="adj"/><id atrib="NUM" value="p"/><id atrib="GEN" value="m"/><id atrib="LOW" value="163"/><id atrib="HIG" value="165"/></class>
    <class root="sul"><id atrib="CAT" value="adj"/><id atrib="NUM" value="p"/><id atrib="GEN" value="f"/><id atrib="LOW" value="163"/><id atrib="HIG" value="165"/></class>
    <class root="sul"><id atrib="CAT" value="nou"/><id atrib="SCT" value="com"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="163"/><id atrib="HIG" value="165"/></class>
  </word>
  <word name="desde">
    <class root="desde"><id atrib="CAT" value="pre"/><id atrib="LOW" value="167"/><id atrib="HIG" value="171"/></class>
  </word>
  <word name="25">
    <class root="25"><id atrib="CAT" value="num"/><id atrib="LOW" value="173"/><id atrib="HIG" value="174"/></class>
  </word>
  <word name="de">
    <class root="de"><id atrib="CAT" value="pre"/><id atrib="LOW" value="176"/><id atrib="HIG" value="177"/></class>
  </word>
  <word name="abril">
    <class root="abril"><id atrib="CAT" value="nou"/><id atrib="SCT" value="com"/><id atrib="GEN" value="m"/><id atrib="NUM" value="s"/><id atrib="LOW" value="179"/><id atrib="HIG" value="183"/></class>
  </word>
  <word name="de">
    <class root="de"><id atrib="CAT" value="pre"/><id atrib="LOW" value="185"/><id atrib="HIG" value="186"/></class>
  </word>
  <word name="2010">
    <class root="2010"><id atrib="CAT" value="num"/><id atrib="LOW" value="188"/><id atrib="HIG" value="191"/></class>
  </word>
  <word name=".">
    <class root="."><id atrib="CAT" value="pun"/><id atrib="LOW" value="192"/><id atrib="HIG" value="192"/></class>
  </word>
</sentence>
</l2f_annotation>
