<!-- Norway spruce: cold, moist slopes up to the tree line. -->
<plant name="spruce" color="#1b5e4a" min-radius="2" max-radius="4">
  <grammar variants="4" ages="2">spruce.fl</grammar>
  <foliage translucency="0.22" gloss="0.15" roughness="0.5" variation="0.22"/>
  <property name="Elevation"><Gauss mean="1450" sigma="450"/></property>
  <property name="Slope"><Table>35:1 50:0</Table></property>
  <property name="Wetness"><Table>3:0.4 6:1 12:1 18:0.4</Table></property>
  <property name="Sunlight"><Table>0.4:1 0.9:1 1.2:0.5</Table></property>
  <neighbours radius="9"><influence on="spruce" weight="0.3"/></neighbours>
</plant>
