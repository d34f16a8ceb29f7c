<!-- European larch: high, bright slopes. It turns gold in autumn. -->
<plant name="larch" color="#b5c95a" min-radius="2" max-radius="4">
  <grammar variants="4" ages="2">larch.fl</grammar>
  <foliage translucency="0.38" gloss="0.1" roughness="0.55" variation="0.18"
           autumn="0.5 0.33 0.04" autumn-to="0.46 0.22 0.03"/>
  <property name="Elevation"><Gauss mean="1850" sigma="400"/></property>
  <property name="Slope"><Table>40:1 55:0</Table></property>
  <property name="Wetness"><Table>3:0.8 5:1 9:1 14:0.1</Table></property>
  <property name="Sunlight"><Table>0.5:0.15 1:1</Table></property>
  <neighbours radius="9"><influence on="larch" weight="0.25"/></neighbours>
</plant>
