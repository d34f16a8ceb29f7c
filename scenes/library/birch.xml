<!-- Silver birch: a pioneer of any bright ground, wet or dry. -->
<plant name="birch" color="#c7e08b" min-radius="2" max-radius="3.8">
  <grammar variants="4" ages="2">birch.fl</grammar>
  <foliage translucency="0.45" gloss="0.35" roughness="0.45" variation="0.22"
           autumn="0.58 0.44 0.045" autumn-to="0.52 0.31 0.03"/>
  <property name="Elevation"><Gauss mean="900" sigma="800"/></property>
  <property name="Slope"><Table>32:1 48:0</Table></property>
  <property name="Wetness"><Table>3:0.6 7:0.8 12:1 20:0.7</Table></property>
  <property name="Sunlight"><Table>0.5:0.2 0.95:1</Table></property>
  <neighbours radius="8"><influence on="birch" weight="0.2"/></neighbours>
</plant>
