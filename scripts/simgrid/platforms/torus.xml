<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A torus of 16 x 16 x 16 hosts, 5 microseconds to a hop. The first 256 are one plane. -->
<platform version="4.1">
  <cluster id="torus" prefix="host" suffix="" radical="0-4095" speed="1Gf"
           bw="10Gbps" lat="5us" sharing_policy="SPLITDUPLEX"
           topology="TORUS" topo_parameters="16,16,16"/>
</platform>
