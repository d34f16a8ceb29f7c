<!-- A low flight down a side valley: birch and maple along the stream, spruce on the shaded slope. -->
<scene version="1">
  <default name="autumn" value="0.72"/>
  <include>../lake_land.xml</include>
  <sun azimuth="150" elevation="25"/>
  <sky model="physical" strength="1.3"/>
  <haze visibility="160000"/>
  <camera position="-84.2880 36.6235" height="50" heading="228" pitch="-12.5" fov="62"/>
  <image size="1280x720" samples="32" bounces="4" exposure="0.55"/>
</scene>
