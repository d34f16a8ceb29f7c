<!-- Scots pine: dry, sunny ridges and poor soil. -->
<plant name="pine" color="#6b8f71" min-radius="2" max-radius="4.5">
  <grammar variants="4" ages="2">pine.fl</grammar>
  <foliage translucency="0.3" gloss="0.2" roughness="0.5" variation="0.2"/>
  <property name="Elevation"><Gauss mean="900" sigma="700"/></property>
  <property name="Slope"><Table>40:1 58:0</Table></property>
  <property name="Wetness"><Table>3:1 6:1 9:0.4 18:0.3</Table></property>
  <property name="Sunlight"><Table>0.5:0.1 1:0.8 1.15:1</Table></property>
  <neighbours radius="10"><influence on="pine" weight="0.3"/></neighbours>
</plant>
