<!-- A patch of ferns, for damp, shaded ground. -->
<plant name="fern" color="#3fb37f" min-radius="0.5" max-radius="1.2" drape="true">
  <grammar variants="4" ages="2">fern.fl</grammar>
  <foliage translucency="0.45" gloss="0.15" roughness="0.5" variation="0.14"
           autumn="0.4 0.27 0.06" autumn-to="0.27 0.11 0.035"/>
  <property name="Elevation"><Gauss mean="900" sigma="800"/></property>
  <property name="Slope"><Table>35:1 52:0</Table></property>
  <property name="Wetness"><Table>3:0.1 8:1 14:1 20:0.4</Table></property>
  <property name="Sunlight"><Table>0.4:1 0.85:1 1.2:0.3</Table></property>
</plant>
