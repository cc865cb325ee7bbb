// Three quarters of the unit disc, in a few curved triangles of order 4.
// Mesh it with: gmsh -2 scripts/gallery/sector.geo
h = 0.4;

Point(1) = {0, 0, 0, h};
Point(2) = {1, 0, 0, h};
Point(3) = {0, 1, 0, h};
Point(4) = {-1, 0, 0, h};
Point(5) = {0, -1, 0, h};

Line(1) = {1, 2};
Circle(2) = {2, 1, 3};
Circle(3) = {3, 1, 4};
Circle(4) = {4, 1, 5};
Line(5) = {5, 1};

Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Surface("gel") = {1};
Physical Curve("rim") = {2:4};
Physical Curve("walls") = {1, 5};

Mesh.ElementOrder = 4;
