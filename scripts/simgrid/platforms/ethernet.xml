<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- 4096 hosts on one switch that never blocks. Any two are two cables and 5 microseconds apart. -->
<platform version="4.1">
  <cluster id="ethernet" prefix="host" suffix="" radical="0-4095" speed="1Gf"
           bw="10Gbps" lat="2.5us" sharing_policy="SPLITDUPLEX"/>
</platform>
