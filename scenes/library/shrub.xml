<!-- A leafy shrub, for an understorey or for scrub. -->
<plant name="shrub" color="#9aa86b" min-radius="0.8" max-radius="1.8">
  <grammar variants="4" ages="2">shrub.fl</grammar>
  <foliage translucency="0.42" gloss="0.25" roughness="0.5" variation="0.3"
           autumn="0.46 0.35 0.05" autumn-to="0.36 0.12 0.03"/>
  <property name="Elevation"><Gauss mean="800" sigma="900"/></property>
  <property name="Slope"><Table>38:1 58:0</Table></property>
  <property name="Wetness"><Table>3:0.5 6:1 13:1 20:0.3</Table></property>
  <property name="Sunlight"><Table>0.4:0.6 0.9:1</Table></property>
</plant>
