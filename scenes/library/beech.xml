<!-- Beech: well-drained middle slopes, where it shades out other trees. -->
<plant name="beech" color="#4f9d3a" min-radius="2" max-radius="5">
  <grammar variants="4" ages="2">beech.fl</grammar>
  <foliage translucency="0.42" gloss="0.45" roughness="0.42" variation="0.2"
           autumn="0.46 0.26 0.035" autumn-to="0.34 0.115 0.022"/>
  <property name="Elevation"><Gauss mean="750" sigma="400"/></property>
  <property name="Slope"><Table>32:1 48:0</Table></property>
  <property name="Wetness"><Table>3:0.4 6:1 10:1 14:0.1</Table></property>
  <property name="Sunlight"><Table>0.4:1 0.95:1 1.2:0.55</Table></property>
  <neighbours radius="11"><influence on="beech" weight="0.35"/></neighbours>
</plant>
