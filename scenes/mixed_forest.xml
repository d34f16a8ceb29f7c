<!-- A mountain forest in three layers, for any land between about 300 and 1100 m. A scene that
     includes this adds a terrain, light and a camera. -->
<scene version="1" seed="1">
  <default name="warming" value="0"/>  <!-- degrees; try -D warming=2 -->
  <default name="autumn" value="0"/>   <!-- 0 is summer, 1 the height of autumn -->
  <default name="shore" value="-500"/> <!-- the level of a lake, for shrubs to line -->
  <season autumn="${autumn}"/>

  <!-- The height at which level ground would be as cool as it is here, give or take its soil. -->
  <datafield name="Soil" noise="220" range="-170 170"/>
  <datafield name="Coolness" unit="m"
             expression="400 + 0.3 * elevation + 2200 * (0.93 - sunlight) + Soil - 150 * ${warming}"/>
  <!-- Glades open where this nears 1: mostly on gentle ground, and with frayed edges. -->
  <datafield name="Patches" noise="480" octaves="4"/>
  <datafield name="Fray" noise="70" range="-1 1" octaves="4"/>
  <datafield name="Openness" expression="Patches + 0.06 * Fray + 0.12 * smoothstep(18, 6, slope)"/>
  <!-- Trees stand in groups of unlike ages. They thin out into clumps at glades and on cliffs. -->
  <datafield name="Clumps" noise="26" octaves="2"/>
  <datafield name="Ages" noise="16" octaves="3"/>
  <datafield name="Bareness" expression="max(Openness + 0.02 + 0.13 * (Clumps - 0.5), (slope + 10 * Clumps) / 50)"/>
  <datafield name="Stature" expression="0.4 + 0.75 * Ages - 0.25 * smoothstep(0.93, 1.05, Bareness)"/>
  <!-- Shrubs crowd where light comes in from the side. -->
  <datafield name="Edge" expression="max(smoothstep(${shore} + 7, ${shore} + 2, elevation), 0.8 * smoothstep(0.86, 0.96, Bareness) * smoothstep(1.1, 1, Bareness))"/>

  <plants>
    <plant name="spruce" use="library:spruce">
      <property name="Climate"><Table>400:0.07 620:0.2 820:1</Table></property>
      <property name="Water"><Table>7.5:1 9.5:0.2</Table></property>
    </plant>
    <plant name="beech" use="library:beech">
      <property name="Climate"><Table>300:0.3 560:0.6 720:0.4 900:0.17</Table></property>
      <property name="Water"><Table>7:1 9:0.3</Table></property>
    </plant>
    <plant name="oak" use="library:oak" color="#b39246">
      <property name="Climate"><Table>380:0.8 680:0.05</Table></property>
      <property name="Water"><Table>6.5:1 8.5:0.05</Table></property>
    </plant>
    <plant name="maple" use="library:maple">
      <property name="Climate"><Table>700:1 1100:0.4</Table></property>
      <property name="Water"><Table>6.6:0.06 8.4:1 10.5:0.6</Table></property>
    </plant>
    <plant name="birch" use="library:birch">
      <property name="Climate"><Constant value="1"/></property>
      <property name="Water"><Table>7.5:0.08 10:0.8</Table></property>
      <neighbours radius="8"><influence on="birch" weight="0.07"/></neighbours>
    </plant>
    <plant name="dead" use="library:dead">
      <grammar variants="2"/>
      <property name="Climate"><Constant value="0.035"/></property>
    </plant>

    <plant name="shrub" use="library:shrub" layer="shrubs">
      <property name="Thicket"><Table>0:0.1 1:1</Table></property>
    </plant>
    <plant name="fern" use="library:fern" layer="floor">
      <property name="Light"><Table>0.1:0.02 0.8:0.8</Table></property>
    </plant>
    <plant name="grass" use="library:grass" layer="floor">
      <property name="Light"><Table>0.2:1 0.9:0.06</Table></property>
    </plant>
  </plants>

  <ecosystem>
    <layer name="canopy" min-radius="2.8" max-radius="5.5" crown="1.75" thin="false">
      <FunctionEvaluator><datafield>Coolness</datafield><property>Climate</property></FunctionEvaluator>
      <FunctionEvaluator><datafield>wetness</datafield><property>Water</property></FunctionEvaluator>
      <GradientEvaluator lethal="true" from="1" to="1.01"><datafield>Bareness</datafield></GradientEvaluator>
      <neighbourhood passes="1"/>
      <size from="0" to="1" smallest="0.45"><datafield>Stature</datafield></size>
    </layer>
    <layer name="shrubs" min-radius="1.1" max-radius="1.8" crown="2" on-demand="true" range="900">
      <FunctionEvaluator><datafield>Edge</datafield><property>Thicket</property></FunctionEvaluator>
    </layer>
    <layer name="floor" min-radius="0.5" max-radius="1" crown="2" range="160">
      <FunctionEvaluator><datafield>shade</datafield><property>Light</property></FunctionEvaluator>
    </layer>
  </ecosystem>

  <ground preset="natural">
    <cover kind="gravel" color="0.07 0.068 0.052"><where field="shore" max="0.7" blend="0.6"/></cover>
  </ground>
</scene>
