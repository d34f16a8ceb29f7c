<!-- Aspen: groves from one rootstock, on moist, bright ground. -->
<plant name="aspen" color="#e6c84f" min-radius="2" max-radius="3.5">
  <grammar variants="4" ages="2">aspen.fl</grammar>
  <foliage translucency="0.45" gloss="0.35" roughness="0.45" variation="0.16"
           autumn="0.66 0.48 0.04" autumn-to="0.62 0.3 0.025"/>
  <property name="Elevation"><Gauss mean="1200" sigma="750"/></property>
  <property name="Slope"><Table>25:1 40:0</Table></property>
  <property name="Wetness"><Table>3:0.2 7:1 13:1 19:0.4</Table></property>
  <property name="Sunlight"><Table>0.5:0.2 0.95:1</Table></property>
  <neighbours radius="10"><influence on="aspen" weight="0.5"/></neighbours>
</plant>
