<!-- Maple: moist hollows and the feet of slopes. -->
<plant name="maple" color="#d9772b" min-radius="2" max-radius="5">
  <grammar variants="4" ages="2">maple.fl</grammar>
  <foliage translucency="0.42" gloss="0.3" roughness="0.48" variation="0.25"
           autumn="0.58 0.3 0.03" autumn-to="0.42 0.045 0.02"/>
  <property name="Elevation"><Gauss mean="600" sigma="450"/></property>
  <property name="Slope"><Table>32:1 48:0</Table></property>
  <property name="Wetness"><Table>3:0.15 8:1 13:1 19:0.3</Table></property>
  <property name="Sunlight"><Table>0.4:0.9 0.9:1 1.2:0.5</Table></property>
  <neighbours radius="10"><influence on="maple" weight="0.15"/></neighbours>
</plant>
