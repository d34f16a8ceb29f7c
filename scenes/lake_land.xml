<!-- Six kilometres of the Cumberland Mountains, with a made-up lake in their valley. -->
<scene version="1">
  <default name="shore" value="470"/>
  <include>mixed_forest.xml</include>
  <terrain bounds="-84.345 36.585 -84.275 36.63" refine="8">jacksboro.tif</terrain>
  <water level="${shore}" waves="0.12"/>
</scene>
