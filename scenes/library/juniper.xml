<!-- Juniper: dry, open, rocky ground. -->
<plant name="juniper" color="#7fa6a0" min-radius="1" max-radius="2.8">
  <grammar variants="4" ages="2">juniper.fl</grammar>
  <foliage translucency="0.18" gloss="0.12" roughness="0.55" variation="0.25"/>
  <property name="Elevation"><Gauss mean="1400" sigma="900"/></property>
  <property name="Slope"><Table>42:1 62:0</Table></property>
  <property name="Wetness"><Table>3:1 6:1 10:0.1 14:0</Table></property>
  <property name="Sunlight"><Table>0.5:0.05 1:0.8 1.15:1</Table></property>
  <neighbours radius="6"><influence on="juniper" weight="-0.1"/></neighbours>
</plant>
