<!-- Straight down on an inlet of the lake. Written as .tif, this is a GeoTIFF. -->
<scene version="1">
  <default name="autumn" value="0.65"/>
  <include>../lake_land.xml</include>
  <sun azimuth="235" elevation="40"/>
  <sky model="physical" strength="1.3" aerial="0"/>
  <camera type="orthographic" position="-84.3142 36.6026" width="560"/>
  <image size="1280x720" samples="24" bounces="3" exposure="0.7"/>
</scene>
