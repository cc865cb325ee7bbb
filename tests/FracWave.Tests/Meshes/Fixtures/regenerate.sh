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
mesh cube-matching -format msh22
mesh square-tilted -setnumber tilt 1
mesh square-outline -setnumber outline 1
mesh square-hexahedra -setnumber recombine 1 -setnumber layers 2 -format msh22
mesh square-prisms -setnumber layers 2
mesh square-split -part 2 -part_split
mesh square-split22 -part 3 -part_split -format msh22
rm square-split_2.msh square-split22_2.msh

# The names give the order, and the edges on a quarter circle.
for edges in 2 4; do
    for order in 2 3 4 5; do
        mesh disc-$order-$edges -order $order -setnumber edges $edges -bin
    done
    for order in 2 3; do
        mesh ball-$order-$edges -order $order -setnumber edges $edges -bin
    done
done

serendipity="Mesh.SecondOrderIncomplete=1;"
mesh disc-3-8 -order 3 -setnumber edges 8 -bin
mesh ball-5-1 -order 5 -setnumber edges 1 -bin
mesh disc-4-2-serendipity -order 4 -string $serendipity -bin
mesh disc-3-2-quadrilaterals -order 3 -setnumber recombine 1 -bin
mesh disc-2-2-quadrilaterals-serendipity -order 2 -setnumber recombine 1 -string $serendipity -bin
mesh pipe-1-straight -setnumber straight 1 -format msh22
mesh pipe-2-serendipity -order 2 -string $serendipity -bin
mesh pipe-4 -order 4 -bin
mesh pipe-5-straight -order 5 -setnumber straight 1 -bin
