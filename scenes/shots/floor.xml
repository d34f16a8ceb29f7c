<!-- Eye level under birch, beech and pine, with ferns and sun flecks. -->
<scene version="1" seed="1">
  <terrain bounds="-84.303 36.591 -84.291 36.601" refine="16">../jacksboro.tif</terrain>
  <datafield name="Patches" noise="8"/>

  <plant name="beech" use="library:beech" layer="canopy">
    <property name="Share"><Constant value="0.5"/></property>
  </plant>
  <plant name="pine" use="library:pine" layer="canopy">
    <property name="Share"><Constant value="0.55"/></property>
  </plant>
  <plant name="birch" use="library:birch" layer="canopy">
    <property name="Share"><Constant value="0.9"/></property>
  </plant>
  <plant name="shrub" use="library:shrub" layer="shrubs">
    <property name="Cover"><Table>0:0.14 0.4:0.01</Table></property>
  </plant>
  <plant name="fern" use="library:fern" layer="floor">
    <property name="Cover"><Table>0.15:0.1 0.7:0.75</Table></property>
  </plant>

  <layer name="canopy" min-radius="2.8" max-radius="5.5" crown="1.5">
    <FunctionEvaluator><property>Share</property></FunctionEvaluator>
    <neighbourhood passes="0"/>
  </layer>
  <layer name="shrubs" min-radius="1" max-radius="1.8" crown="1.2" on-demand="true" range="300">
    <FunctionEvaluator><datafield>Patches</datafield><property>Cover</property></FunctionEvaluator>
  </layer>
  <layer name="floor" min-radius="0.5" max-radius="1" crown="1.7" range="110">
    <FunctionEvaluator><datafield>Patches</datafield><property>Cover</property></FunctionEvaluator>
  </layer>
  <ground preset="natural">
    <cover kind="litter" color="0.085 0.055 0.028"/>
    <cover kind="moss" amount="0.4"/>
  </ground>

  <!-- A bright, pale sky opens the shade, as a photographer's reflector would. -->
  <sky color="0.95 0.97 0.9"/>
  <sun azimuth="190" elevation="52" irradiance="4.5" color="1 0.9 0.7"/>
  <haze visibility="5000" color="0.6 0.7 0.45"/>
  <camera position="-84.2968 36.5955" height="1.4" heading="137" pitch="1" fov="65"/>
  <image size="1280x720" samples="12" exposure="1.9" bounces="3" contrast="0.9"/>
</scene>
