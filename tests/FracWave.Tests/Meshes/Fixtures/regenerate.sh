#!/bin/sh
# Writes every .msh file in this folder from its .geo file. Needs Gmsh; the committed files come from 4.8.4.
set -eu
cd "$(dirname "$0")"

# mesh GEOMETRY-FORM OPTIONS...
mesh() {
    name=$1
    shift
    gmsh -3 "${name%%-*}.geo" -v 1 -o "$name.msh" "$@"
}

for shape in rod plate block; do
    mesh $shape-22 -format msh22
    mesh $shape-22-binary -format msh22 -bin
    mesh $shape-40 -format msh40
    mesh $shape-41 -format msh41
    mesh $shape-41-binary -format msh41 -bin
    mesh $shape-41-partitioned -format msh41 -part 3 -part_ghosts
done

mesh plate-22-parametric -format msh22 -save_parametric
mesh plate-22-parametric-binary -format msh22 -save_parametric -bin
mesh plate-22-partitioned -format msh22 -part 3 -part_ghosts
mesh plate-40-parametric-partitioned -format msh40 -save_parametric -part 3
mesh plate-41-parametric-partitioned-binary -format msh41 -save_parametric -part 3 -bin
mesh plate-41-all -format msh41 -save_all
mesh plate-41-order3 -format msh41 -order 3
mesh block-22-order2-binary -format msh22 -order 2 -bin
mesh rod-41-order5 -format msh41 -order 5

mesh square-plain
mesh square-periodic -setnumber periodic 1 -bin
mesh square-curved -setnumber bulge 1 -order 2
mesh square-tilted -setnumber tilt 1
mesh square-outline -setnumber outline 1
mesh square-quadrilaterals -setnumber recombine 1
mesh square-hexahedra -setnumber recombine 1 -setnumber layers 1 -format msh22
mesh square-prisms -setnumber layers 1
mesh square-split -part 2 -part_split
rm square-split_2.msh
