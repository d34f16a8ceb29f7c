<!-- A patch of meadow grass, for open ground. -->
<plant name="grass" color="#d3dd9a" min-radius="0.5" max-radius="1.2" drape="true">
  <grammar variants="4" ages="2">grass.fl</grammar>
  <foliage translucency="0.42" gloss="0.2" roughness="0.5" variation="0.08"
           autumn="0.36 0.3 0.11" autumn-to="0.3 0.2 0.08"/>
  <property name="Elevation"><Gauss mean="1300" sigma="1500"/></property>
  <property name="Slope"><Table>35:1 52:0</Table></property>
  <property name="Wetness"><Table>3:0.7 6:1 20:1</Table></property>
  <property name="Sunlight"><Table>0.4:0.3 0.95:1</Table></property>
</plant>
