<!-- From a boat off the lake's north shore, late on a still afternoon. -->
<scene version="1">
  <default name="autumn" value="0.25"/>
  <include>../lake_land.xml</include>
  <sun azimuth="215" elevation="21"/>
  <sky model="physical" strength="1.2"/>
  <haze visibility="140000"/>
  <camera position="-84.3250 36.6091" altitude="471.8" heading="97" pitch="3" fov="60"/>
  <image size="1280x720" noise="0.04" samples="64" bounces="4" exposure="0.35" contrast="1.05"/>
</scene>
