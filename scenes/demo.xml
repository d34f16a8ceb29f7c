<!-- What ./run demo maps and renders. -->
<scene version="1">
  <include>lake_land.xml</include>
  <sun azimuth="205" elevation="27"/>
  <sky model="physical"/>
  <haze visibility="90000"/>
  <camera position="-84.3335 36.6095" altitude="620" heading="98" pitch="-8" fov="58"/>
  <image size="1280x720" samples="16" exposure="0.5"/>
</scene>
