<!-- A mountain forest in three layers, for any land between about 300 and 1100 m. A scene that
     includes this adds a terrain, light and a camera. -->
<scene version="1" seed="1">
  <default name="warming" value="0"/>  <!-- degrees; try -D warming=2 -->
  <default name="autumn" value="0"/>   <!-- 0 is summer, 1 the height of autumn -->
  <season autumn="${autumn}"/>

  <!-- The height at which level ground would be as cool as it is here. -->
  <datafield name="Coolness" unit="m" expression="elevation + 2200 * (0.93 - sunlight) - 150 * ${warming}"/>
  <datafield name="Patches" noise="420"/>
  <datafield name="Glades" expression="Patches + 0.1 * smoothstep(16, 6, slope)"/>

  <plants>
    <plant name="spruce" use="library:spruce">
      <property name="Climate"><Table>560:0.01 880:1</Table></property>
      <property name="Water"><Table>8:1 10:0.05</Table></property>
    </plant>
    <plant name="beech" use="library:beech">
      <property name="Climate"><Table>250:0.1 600:0.7 1100:0.2</Table></property>
      <property name="Water"><Table>8:1 10:0.1</Table></property>
    </plant>
    <plant name="oak" use="library:oak">
      <property name="Climate"><Table>380:1 700:0.03</Table></property>
      <property name="Water"><Table>7:1 9:0.05</Table></property>
    </plant>
    <plant name="maple" use="library:maple">
      <property name="Climate"><Table>800:0.8 1300:0.3</Table></property>
      <property name="Water"><Table>6.5:0.12 8.5:1 11:0.6</Table></property>
    </plant>
    <plant name="birch" use="library:birch">
      <property name="Climate"><Constant value="1"/></property>
      <property name="Water"><Table>8:0.06 10.5:1</Table></property>
    </plant>

    <plant name="shrub" use="library:shrub" layer="shrubs">
      <property name="Light"><Table>0:0.16 0.4:0.5 1:0.1</Table></property>
    </plant>
    <plant name="fern" use="library:fern" layer="floor">
      <property name="Light"><Table>0.1:0.02 0.8:0.8</Table></property>
    </plant>
    <plant name="grass" use="library:grass" layer="floor">
      <property name="Light"><Table>0.2:1 0.9:0.06</Table></property>
    </plant>
  </plants>

  <ecosystem>
    <layer name="canopy" min-radius="2.6" max-radius="5" crown="1.5" thin="false">
      <FunctionEvaluator><datafield>Coolness</datafield><property>Climate</property></FunctionEvaluator>
      <FunctionEvaluator><datafield>wetness</datafield><property>Water</property></FunctionEvaluator>
      <GradientEvaluator lethal="true" from="0.96" to="0.98"><datafield>Glades</datafield></GradientEvaluator>
    </layer>
    <layer name="shrubs" min-radius="1.2" max-radius="1.8" crown="1.2" on-demand="true" range="700">
      <FunctionEvaluator><datafield>shade</datafield><property>Light</property></FunctionEvaluator>
    </layer>
    <layer name="floor" min-radius="0.5" max-radius="1" crown="1.6" range="160">
      <FunctionEvaluator><datafield>shade</datafield><property>Light</property></FunctionEvaluator>
    </layer>
  </ecosystem>

  <ground preset="natural"/>
</scene>
