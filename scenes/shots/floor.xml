<!-- Eye level under birch, aspen and pine, with ferns and sun flecks. -->
<scene version="1" seed="1">
  <terrain bounds="-84.303 36.591 -84.291 36.601" refine="16">../jacksboro.tif</terrain>
  <datafield name="Patches" noise="7"/>

  <plant name="aspen" use="library:aspen" layer="canopy">
    <property name="Share"><Constant value="0.8"/></property>
  </plant>
  <plant name="pine" use="library:pine" layer="canopy">
    <property name="Share"><Constant value="0.35"/></property>
  </plant>
  <plant name="birch" use="library:birch" layer="canopy">
    <property name="Share"><Constant value="1"/></property>
  </plant>
  <plant name="shrub" use="library:shrub" layer="shrubs">
    <property name="Cover"><Table>0:0.1 0.4:0.01</Table></property>
  </plant>
  <plant name="deadfall" layer="shrubs" drape="true">
    <grammar>../plants/deadfall.fl</grammar>
    <property name="Cover"><Constant value="0.14"/></property>
  </plant>
  <plant name="fern" use="library:fern" layer="floor">
    <property name="Cover"><Table>0.25:0.03 0.75:0.75</Table></property>
  </plant>
  <plant name="herbs" layer="litter" drape="true">
    <grammar>../plants/herbs.fl</grammar>
    <foliage translucency="0.4" gloss="0.2" variation="0.2"/>
  </plant>

  <layer name="canopy" min-radius="2.6" max-radius="4.5" crown="1.3" thin="false" trunk="0.02">
    <FunctionEvaluator><property>Share</property></FunctionEvaluator>
    <neighbourhood passes="0"/>
  </layer>
  <layer name="shrubs" min-radius="1" max-radius="1.8" crown="1.4" on-demand="true" range="300" trunk="0">
    <FunctionEvaluator><datafield>Patches</datafield><property>Cover</property></FunctionEvaluator>
  </layer>
  <layer name="floor" min-radius="0.5" max-radius="1" crown="1.7" range="130" trunk="0">
    <FunctionEvaluator><datafield>Patches</datafield><property>Cover</property></FunctionEvaluator>
  </layer>
  <layer name="litter" min-radius="0.45" max-radius="0.55" crown="2" on-demand="true" range="60"/>
  <ground preset="natural">
    <cover kind="litter" color="0.065 0.045 0.025"/>
    <cover kind="moss" amount="0.25" color="0.04 0.06 0.016"/>
  </ground>

  <!-- A bright, pale sky opens the shade, as a photographer's reflector would. -->
  <sky color="1.05 1.12 1.05"/>
  <sun azimuth="285" elevation="42" irradiance="6" color="1 0.9 0.7"/>
  <haze visibility="4500" color="0.6 0.7 0.45"/>
  <camera position="-84.296641 36.595519" height="1.5" heading="200" pitch="-1" fov="65"/>
  <image size="1280x720" samples="48" exposure="1.8" bounces="3" contrast="0.95"/>
</scene>
