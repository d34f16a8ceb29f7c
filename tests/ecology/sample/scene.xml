<!-- weald sim scene.xml -o version1.eco -->
<scene version="1" seed="3">
  <terrain>hill.asc</terrain>
  <plant name="fir">
    <property name="Warmth"><Gauss mean="130" sigma="20"/></property>
    <neighbours radius="12"><influence weight="0.4"/></neighbours>
  </plant>
  <plant name="oak">
    <property name="Warmth"><Bezier points="100,1 120,1 140,0"/></property>
  </plant>
  <plant name="fern" layer="floor">
    <property name="Light"><Table>0:0.1 1:1</Table></property>
  </plant>
  <layer min-radius="3" max-radius="4" tile-size="36">
    <FunctionEvaluator><datafield>elevation</datafield><property>Warmth</property></FunctionEvaluator>
    <NormalizeEvaluator/>
    <size/>
  </layer>
  <layer name="floor" min-radius="1" max-radius="1" tile-size="10" on-demand="true">
    <FunctionEvaluator><datafield>shade</datafield><property>Light</property></FunctionEvaluator>
  </layer>
</scene>
