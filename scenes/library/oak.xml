<!-- Oak: warm lowlands and sunny hillsides. -->
<plant name="oak" color="#8c6d31" min-radius="2" max-radius="5">
  <grammar variants="4" ages="2">oak.fl</grammar>
  <foliage translucency="0.38" gloss="0.4" roughness="0.45" variation="0.25"
           autumn="0.3 0.17 0.035" autumn-to="0.22 0.075 0.025"/>
  <property name="Elevation"><Gauss mean="350" sigma="450"/></property>
  <property name="Slope"><Table>28:1 45:0</Table></property>
  <property name="Wetness"><Table>3:0.7 5:1 11:1 17:0.3</Table></property>
  <property name="Sunlight"><Table>0.5:0.2 1:1</Table></property>
  <neighbours radius="11"><influence on="oak" weight="0.2"/></neighbours>
</plant>
