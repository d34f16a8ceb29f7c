<!-- What ./run demo maps and renders. -->
<scene version="1">
  <default name="autumn" value="0.55"/>
  <include>lake_land.xml</include>
  <sun azimuth="205" elevation="27"/>
  <sky model="physical" strength="1.3"/>
  <haze visibility="160000"/>
  <camera position="-84.3335 36.6075" height="50" heading="86" pitch="-9" fov="60"/>
  <image size="1280x720" samples="8" bounces="3" exposure="0.6"/>
</scene>
