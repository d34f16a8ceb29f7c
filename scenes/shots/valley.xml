<!-- The valley of the New River, 22 km deep, soon after sunrise. -->
<scene version="1">
  <include>../mixed_forest.xml</include>
  <terrain bounds="-84.40 36.475 -84.27 36.68" refine="3">../jacksboro.tif</terrain>
  <sun azimuth="52" elevation="8"/>
  <sky model="physical"/>
  <haze visibility="90000"/>
  <mist altitude="520" visibility="2200" patchiness="0.75"/>
  <camera position="-84.3150 36.4800" height="36" heading="340" pitch="-6.5" fov="46"/>
  <image size="1280x720" noise="0.04" samples="64" bounces="3" exposure="0.3" contrast="1.1"/>
</scene>
