<!-- Silver fir: cool, shaded mountain slopes. -->
<plant name="fir" color="#123f36" min-radius="2" max-radius="4">
  <grammar variants="4" ages="2">fir.fl</grammar>
  <foliage translucency="0.2" gloss="0.2" roughness="0.45" variation="0.18"/>
  <property name="Elevation"><Gauss mean="1150" sigma="400"/></property>
  <property name="Slope"><Table>35:1 50:0</Table></property>
  <property name="Wetness"><Table>3:0.3 6:1 11:1 16:0.2</Table></property>
  <property name="Sunlight"><Table>0.4:1 0.85:1 1.2:0.35</Table></property>
  <neighbours radius="9"><influence on="fir" weight="0.3"/></neighbours>
</plant>
