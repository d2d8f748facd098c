<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- 64 leaf switches of 64 hosts each, under 16 core switches: a leaf's hosts share a quarter of
     their bandwidth upwards. Hosts are 5 microseconds apart on one leaf, and 10 otherwise. -->
<platform version="4.1">
  <cluster id="fat-tree" prefix="host" suffix="" radical="0-4095" speed="1Gf"
           bw="10Gbps" lat="2.5us" sharing_policy="SPLITDUPLEX"
           topology="FAT_TREE" topo_parameters="2;64,64;1,16;1,1"/>
</platform>
